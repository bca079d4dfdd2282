use super::{I2c, Port, flavour};
use crate::is31fl3216::{CHANNELS, Config, Scale, address, register};
use crate::{Chip, Error, Strap};

/// SSD. On this chip, unlike the other two, 1 shuts down.
const SHUT_DOWN: u8 = 0x80;

/// The IS31FL3216: sixteen outputs.
#[derive(Debug)]
pub struct Is31fl3216<I> {
    i2c: I,
    port: Port,
    config: Config,
    pwm: Option<[u8; CHANNELS]>,
}

#[flavour]
impl<I: I2c> Is31fl3216<I> {
    /// Takes the bus and sends nothing. Call [`init`](Self::init) next.
    pub fn new(i2c: I, ad: Strap, config: Config) -> Self {
        Self { i2c, port: Port::strapped(Chip::Is31fl3216, address(ad)), config, pwm: None }
    }

    /// Gives the bus back.
    pub fn release(self) -> I {
        self.i2c
    }

    /// From any state to running, with every output enabled and dark. No LED lights on the way.
    pub async fn init(&mut self) -> Result<(), Error<I::Error>> {
        self.pwm = None;
        // The chip has no reset, so every setting is written.
        let settings = [SHUT_DOWN, 0xFF, 0xFF, lighting_effect(self.config), 0, 0, 0, 0];
        self.write(register::CONFIGURATION, &settings).await?;
        self.write(register::ADC_SAMPLE_RATE, &[0]).await?;
        self.set_frame(&[0; CHANNELS]).await?;
        self.write(register::FRAME_DELAY, &[0, 0]).await?;
        self.wake().await
    }

    /// Shows a duty on each output at the same instant, OUT1 first. Sends only what changed.
    pub async fn set_frame(&mut self, pwm: &[u8; CHANNELS]) -> Result<(), Error<I::Error>> {
        let mut block = *pwm;
        block.reverse();
        self.port.show(&mut self.i2c, &mut self.pwm, &block).await.map_err(Error::Bus)
    }

    /// Shows a duty on one output.
    pub async fn set_pwm(&mut self, channel: usize, pwm: u8) -> Result<(), Error<I::Error>> {
        self.port.show_one(&mut self.i2c, &mut self.pwm, channel, pwm).await
    }

    /// Switches outputs on and off, keeping their duties. Bit 0 is OUT1.
    pub async fn set_enabled(&mut self, outputs: u16) -> Result<(), Error<I::Error>> {
        self.write(register::LED_CONTROL, &outputs.to_be_bytes()).await
    }

    /// Scales the current of every output.
    pub async fn set_scale(&mut self, scale: Scale) -> Result<(), Error<I::Error>> {
        let config = Config { scale, ..self.config };
        self.write(register::LIGHTING_EFFECT, &[lighting_effect(config)]).await?;
        self.config = config;
        Ok(())
    }

    /// Software shutdown. The registers keep their values.
    pub async fn shut_down(&mut self) -> Result<(), Error<I::Error>> {
        self.write(register::CONFIGURATION, &[SHUT_DOWN]).await
    }

    /// Leaves software shutdown.
    pub async fn wake(&mut self) -> Result<(), Error<I::Error>> {
        self.write(register::CONFIGURATION, &[0]).await
    }

    async fn write(&mut self, first: u8, values: &[u8]) -> Result<(), Error<I::Error>> {
        let pwm = self.pwm.take();
        self.port.write(&mut self.i2c, 0, first, values).await.map_err(Error::Bus)?;
        self.pwm = pwm;
        Ok(())
    }
}

fn lighting_effect(config: Config) -> u8 {
    (config.cascade as u8) << 7 | config.scale.code() << 4
}
