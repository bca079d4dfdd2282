//! Random calls, some of which fail once and are repeated. The chip must end up as asked.

mod support;

use glowline_driver::{Milliamps, Millis, Ohms, is31fl3196a, is31fl3216, is31fl3723};
use glowline_sim::BusError;
use proptest::prelude::*;
use support::*;

/// Which call, two arguments, and the transfer of it that fails, if it has that many.
type Call = (u8, u8, u16, usize);

fn calls() -> impl Strategy<Value = Vec<Call>> {
    prop::collection::vec((0..9_u8, any::<u8>(), any::<u16>(), 0..40_usize), 1..30)
}

fn frame<const N: usize>(a: u8, b: u16) -> [u8; N] {
    std::array::from_fn(|at| if b >> (at % 16) & 1 == 1 { a.wrapping_mul(at as u8 | 1) } else { 7 })
}

fn with_retry<D, E: std::fmt::Debug>(
    bench: &mut Bench<D>,
    failing: usize,
    mut call: impl FnMut(&mut D) -> Result<(), E>,
) {
    bench.bus.inject(
        failing,
        if failing.is_multiple_of(2) { BusError::AddressNak } else { BusError::DataNak(1) },
    );
    let failed = call(&mut bench.driver).is_err();
    assert_ne!(bench.bus.withdraw(), failed);
    if failed {
        call(&mut bench.driver).unwrap();
    }
    assert_eq!(bench.bus.violations(), []);
}

/// What has been asked for. An engine is only ever asked to hold its peak.
#[derive(Clone)]
struct Asked<const N: usize> {
    pwm: [u8; N],
    enabled: u16,
    awake: bool,
    full_ma: f32,
    engine: Option<[u8; N]>,
}

impl<const N: usize> Asked<N> {
    fn new(full_ma: f32) -> Self {
        Self { pwm: [0; N], enabled: u16::MAX, awake: true, full_ma, engine: None }
    }

    fn check<D>(&self, bench: &Bench<D>) {
        let shown = self.engine.unwrap_or(self.pwm);
        let duty =
            |at: usize| shown[at] * u8::from(self.awake && self.enabled >> (at % 16) & 1 == 1);
        assert_eq!(bench.duties_after(1, self.full_ma), (0..N).map(duty).collect::<Vec<_>>());
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn is31fl3196a_does_as_asked(calls in calls(), seed: u64) {
        use is31fl3196a::*;
        let (mut bench, mut asked) = (six(Config::default()), Asked::<6>::new(20.0));
        bench.chip.brown_out(seed);
        bench.driver.init().unwrap();
        for (kind, a, b, failing) in calls {
            let lit = Breath { ramp: Ramp::JUMP, run: Run::RiseAndHold, rests: [Pause::nearest(Millis(b.into())); 3], ..Breath::default() };
            with_retry(&mut bench, failing, |chip| match kind {
                0 => { asked = Asked::new(asked.full_ma); chip.init() }
                1 => { asked.pwm = frame(a, b); chip.set_frame(&asked.pwm) }
                2 => { asked.pwm[usize::from(b) % 6] = a; chip.set_pwm(usize::from(b) % 6, a) }
                3 => { asked.enabled = b & 63; chip.set_enabled(b as u8 & 63) }
                4 => { asked.full_ma = f32::from(a % 8 + 1) * 5.0; chip.set_current(Current::nearest(Milliamps(asked.full_ma))) }
                5 => { asked.awake = false; chip.shut_down() }
                6 => { asked.awake = true; chip.wake() }
                7 => { (asked.pwm, asked.awake) = (frame(a, b), true); chip.start_breathing(&[Some(lit), (a > 99).then_some(lit)], &asked.pwm) }
                _ => { asked.pwm = frame(a, b); chip.stop_breathing(&asked.pwm) }
            });
            asked.check(&bench);
        }
    }

    #[test]
    fn is31fl3216_does_as_asked(calls in calls(), seed: u64) {
        use is31fl3216::*;
        let (mut bench, mut asked) = (sixteen(Config::default()), Asked::<16>::new(20.0));
        bench.chip.brown_out(seed);
        bench.driver.init().unwrap();
        for (kind, a, b, failing) in calls {
            with_retry(&mut bench, failing / 4, |chip| match kind {
                0 => { asked = Asked::new(asked.full_ma); chip.init() }
                1 => { asked.pwm = frame(a, b); chip.set_frame(&asked.pwm) }
                2 => { asked.pwm[usize::from(b) % 16] = a; chip.set_pwm(usize::from(b) % 16, a) }
                3 => { (asked.engine, asked.enabled) = (None, b); chip.stop_frames()?; chip.set_enabled(b) }
                4 => { asked.full_ma = f32::from(a % 8 + 1) * 5.0; chip.set_scale(Scale::nearest(Milliamps(asked.full_ma), Ohms(100_000))) }
                5 => { asked.awake = false; chip.shut_down() }
                6 => { asked.awake = true; chip.wake() }
                7 => {
                    asked.engine = Some(frame(a, b));
                    chip.load_frames(&[Frame { enabled: asked.enabled, pwm: frame(a, b) }; 8])?;
                    chip.play_frames(FrameDelay::nearest(Millis(b.into())), usize::from(a % 8))
                }
                _ => { asked.engine = None; chip.stop_frames() }
            });
            asked.check(&bench);
        }
    }

    #[test]
    fn is31fl3723_does_as_asked(calls in calls(), seed: u64) {
        use is31fl3723::*;
        let (mut bench, mut asked) = (matrix(Config::default()), Asked::<192>::new(DOT_MA));
        let (mut delay, hz) = (bench.bus.clone(), Frequency::Hz8400);
        bench.chip.brown_out(seed);
        bench.driver.init().unwrap();
        for (kind, a, b, failing) in calls {
            let (ramp, rest) = (Ramp::nearest(Millis(b.into()), hz), Rest::nearest(Millis(b.into()), hz));
            let lit = Breath { rise: ramp, hold: Hold::nearest(Millis(30_000), hz), fall: ramp, rest, begin: Phase::Hold, loops: Loops::ENDLESS };
            with_retry(&mut bench, failing / 2, |chip| match kind {
                0 => { asked = Asked::new(asked.full_ma); chip.init() }
                1 => { asked.pwm = frame(a, b); chip.set_frame(&asked.pwm) }
                2 => { asked.pwm[usize::from(b) % 192] = a; chip.set_pwm(usize::from(b) % 192, a) }
                3 => { asked.enabled = b; chip.set_enabled(&[b; 12]) }
                4 => { asked.full_ma = DOT_MA * f32::from(a | 1) / 255.0; chip.set_current(GlobalCurrent(a | 1)) }
                5 => { asked.awake = a > 99; if a > 99 { chip.wake() } else { chip.shut_down() } }
                6 => chip.detect(&mut delay).map(drop),
                7 => {
                    asked.engine = Some([255; 192]);
                    chip.set_modes(0, &[Mode::Engine3; 192])?;
                    chip.start_breathing(&[None, None, Some(lit)])
                }
                _ => { asked.engine = None; chip.stop_breathing() }
            });
            asked.check(&bench);
        }
    }
}
