use super::{I2c, Port, flavour};
use crate::is31fl3723::{CHANNELS, Config, GlobalCurrent, ROWS, address, page, register};
use crate::{Chip, Error, Strap};

/// SSD.
const RUNNING: u8 = 0x01;

/// The IS31FL3723: a matrix of 12 x 16 dots.
#[derive(Debug)]
pub struct Is31fl3723<I> {
    i2c: I,
    port: Port,
    config: Config,
    pwm: Option<[u8; CHANNELS]>,
}

#[flavour]
impl<I: I2c> Is31fl3723<I> {
    /// Takes the bus and sends nothing. Call [`init`](Self::init) next.
    pub fn new(i2c: I, addr2: Strap, addr1: Strap, config: Config) -> Self {
        let port = Port::strapped(Chip::Is31fl3723, address(addr2, addr1));
        Self { i2c, port, config, pwm: None }
    }

    /// Gives the bus back.
    pub fn release(self) -> I {
        self.i2c
    }

    /// From any state to running, with every dot enabled and dark. No LED lights on the way.
    pub async fn init(&mut self) -> Result<(), Error<I::Error>> {
        self.pwm = None;
        self.port.reset(&mut self.i2c).await.map_err(Error::Bus)?;
        self.pwm = Some([0; CHANNELS]);
        self.set_enabled(&[u16::MAX; ROWS]).await?;
        let pulls = [self.config.pull_up as u8, self.config.pull_down as u8];
        self.write(page::FUNCTION, register::PULL_UP, &pulls).await?;
        let running = [self.configuration(RUNNING), self.config.current.0];
        self.write(page::FUNCTION, register::CONFIGURATION, &running).await
    }

    /// Shows a duty on each dot, row by row. Sends only what changed. The chip has no latch, so
    /// the frame shows while it is written.
    pub async fn set_frame(&mut self, pwm: &[u8; CHANNELS]) -> Result<(), Error<I::Error>> {
        self.port.show(&mut self.i2c, &mut self.pwm, pwm).await.map_err(Error::Bus)
    }

    /// Shows a duty on one dot.
    pub async fn set_pwm(&mut self, channel: usize, pwm: u8) -> Result<(), Error<I::Error>> {
        self.port.show_one(&mut self.i2c, &mut self.pwm, channel, pwm).await
    }

    /// Switches dots on and off, keeping their duties. Bit 0 of a row is CS1.
    pub async fn set_enabled(&mut self, rows: &[u16; ROWS]) -> Result<(), Error<I::Error>> {
        let bits = rows.map(u16::to_le_bytes);
        self.write(page::LED_CONTROL, register::ON_OFF, bits.as_flattened()).await
    }

    /// Sets the current of every dot.
    pub async fn set_current(&mut self, current: GlobalCurrent) -> Result<(), Error<I::Error>> {
        self.write(page::FUNCTION, register::GLOBAL_CURRENT, &[current.0]).await?;
        self.config.current = current;
        Ok(())
    }

    /// Software shutdown. The registers keep their values.
    pub async fn shut_down(&mut self) -> Result<(), Error<I::Error>> {
        self.write(page::FUNCTION, register::CONFIGURATION, &[self.configuration(0)]).await
    }

    /// Leaves software shutdown.
    pub async fn wake(&mut self) -> Result<(), Error<I::Error>> {
        self.write(page::FUNCTION, register::CONFIGURATION, &[self.configuration(RUNNING)]).await
    }

    fn configuration(&self, flags: u8) -> u8 {
        (self.config.sync as u8) << 6 | (self.config.frequency as u8) << 3 | flags
    }

    async fn write(&mut self, page: u8, first: u8, values: &[u8]) -> Result<(), Error<I::Error>> {
        let pwm = self.pwm.take();
        self.port.write(&mut self.i2c, page, first, values).await.map_err(Error::Bus)?;
        self.pwm = pwm;
        Ok(())
    }
}
