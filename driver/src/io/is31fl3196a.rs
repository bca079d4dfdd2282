use super::{I2c, Port, flavour};
use crate::is31fl3196a::{CHANNELS, Config, Current, address, register};
use crate::{Chip, Error, Invalid, Strap};

/// The IS31FL3196A: six outputs. It cannot be read, and the driver never tries.
#[derive(Debug)]
pub struct Is31fl3196a<I> {
    i2c: I,
    port: Port,
    config: Config,
    pwm: Option<[u8; CHANNELS]>,
}

#[flavour]
impl<I: I2c> Is31fl3196a<I> {
    /// Takes the bus and sends nothing. Call [`init`](Self::init) next.
    pub fn new(i2c: I, ad: Strap, config: Config) -> Self {
        let longest = if config.bursts { u8::MAX } else { 1 };
        let port = Port::strapped(Chip::Is31fl3196a, address(ad)).with_longest(longest);
        Self { i2c, port, config, pwm: None }
    }

    /// Gives the bus back.
    pub fn release(self) -> I {
        self.i2c
    }

    /// From any state to running, with every output enabled and dark. No LED lights on the way.
    pub async fn init(&mut self) -> Result<(), Error<I::Error>> {
        self.pwm = None;
        self.shut_down().await?;
        self.write(register::CONFIGURATION_1, &[0, configuration_2(self.config), 0, 0]).await?;
        self.write(register::LED_CONTROL, &[0x77]).await?;
        self.set_frame(&[0; CHANNELS]).await?;
        self.wake().await
    }

    /// Shows a duty on each output at the same instant. Sends only what changed.
    pub async fn set_frame(&mut self, pwm: &[u8; CHANNELS]) -> Result<(), Error<I::Error>> {
        self.port.show(&mut self.i2c, &mut self.pwm, pwm).await.map_err(Error::Bus)
    }

    /// Shows a duty on one output.
    pub async fn set_pwm(&mut self, channel: usize, pwm: u8) -> Result<(), Error<I::Error>> {
        self.port.show_one(&mut self.i2c, &mut self.pwm, channel, pwm).await
    }

    /// Switches outputs on and off, keeping their duties. Bit 0 is OUT1.
    pub async fn set_enabled(&mut self, outputs: u8) -> Result<(), Error<I::Error>> {
        if outputs >> CHANNELS != 0 {
            return Err(Invalid::Channel(outputs.ilog2() as usize).into());
        }
        self.write(register::LED_CONTROL, &[(outputs & 0x07) | ((outputs & 0x38) << 1)]).await?;
        self.write(register::DATA_UPDATE, &[0]).await
    }

    /// Sets the current of an output at full duty.
    pub async fn set_current(&mut self, current: Current) -> Result<(), Error<I::Error>> {
        let config = Config { current, ..self.config };
        self.write(register::CONFIGURATION_2, &[configuration_2(config)]).await?;
        self.config = config;
        Ok(())
    }

    /// Software shutdown. The registers keep their values.
    pub async fn shut_down(&mut self) -> Result<(), Error<I::Error>> {
        self.write(register::SHUTDOWN, &[0]).await
    }

    /// Leaves software shutdown.
    pub async fn wake(&mut self) -> Result<(), Error<I::Error>> {
        self.write(register::SHUTDOWN, &[1]).await
    }

    async fn write(&mut self, first: u8, values: &[u8]) -> Result<(), Error<I::Error>> {
        let pwm = self.pwm.take();
        self.port.write(&mut self.i2c, 0, first, values).await.map_err(Error::Bus)?;
        self.pwm = pwm;
        Ok(())
    }
}

fn configuration_2(config: Config) -> u8 {
    (config.cascade as u8) << 7 | config.current.code() << 4
}
