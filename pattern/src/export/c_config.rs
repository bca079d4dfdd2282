//! What a program needs of the C player. Its header states that, and `glowline_config.h` has the
//! most that the headers in a folder state, so that the rest of the player compiles out.

use glowline_driver::Chip;
use glowline_protocol::Program;
use glowline_protocol::format2::{EngineKind, Reader, Timeline};

pub(super) const NAME: &str = "glowline_config.h";
/// How a file that the export wrote begins. Any other is the user's own.
pub(super) const OPENING: &str = "/* Written by Glowline at each export";

/// The macro of a header that holds its needs.
const FITS: &str = "#define GLOW_EXPORT_FITS (";

/// Each setting's name after `GLOW_`, and its meaning. [`Needs::of`] keeps this order.
const SETTINGS: [(&str, &str); 15] = [
    ("FORMAT_2", "Programs of format 2."),
    ("CHIPS", "The most chips."),
    ("MEMORY", "The bytes for frames."),
    ("INPUTS", "The most inputs, beside brightness, power and pattern."),
    ("LAYERS", "The most layers."),
    ("IMAGES", "The most recordings that play at once."),
    ("FADES", "Layers that cross-fade."),
    ("TINTS", "Rules that tint."),
    ("ENGINES", "Patterns that the chips' engines play."),
    ("MARKS", "Breaths that change colour at V_BM."),
    ("SWITCHES", "Patterns that switch dots off."),
    ("CURRENT_LIMIT", "A current limit on blended light."),
    ("IS31FL3196A", "Chips of that family."),
    ("IS31FL3216", "Chips of that family."),
    ("IS31FL3723", "Chips of that family."),
];

/// A number for each of the settings.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs([usize; SETTINGS.len()]);

impl Needs {
    /// A program of format 1 has none.
    pub fn of(program: &Program) -> Option<Self> {
        let tables = program.tables()?;
        let timelines = program.patterns().map(|one| Timeline::read(&mut Reader::new(one.ops)));
        let jobs: Vec<EngineKind> =
            timelines.flat_map(|timeline| timeline.engine_jobs()).map(|job| job.kind).collect();
        let has = |family: Chip| program.chips().any(|entry| entry.chip == family).into();
        Some(Self([
            1,
            program.chips().count(),
            tables.memory_bytes(),
            tables.all_inputs().count(),
            tables.all_layers().count(),
            tables.images,
            tables.all_layers().any(|layer| layer.fade_ms > 0).into(),
            (!tables.gamma.is_empty()).into(),
            (!jobs.is_empty()).into(),
            jobs.contains(&EngineKind::MarkedBreath).into(),
            tables.switches.into(),
            (tables.current_limit > 0).into(),
            has(Chip::Is31fl3196a),
            has(Chip::Is31fl3216),
            has(Chip::Is31fl3723),
        ]))
    }

    /// The most that any of these headers states. Those that are no exports state nothing.
    pub fn stated_in<'a>(headers: impl Iterator<Item = &'a [u8]>) -> Self {
        let mut needs = Self::default();
        for header in headers.map(String::from_utf8_lossy) {
            let Some((_, rest)) = header.split_once(FITS) else { continue };
            for term in rest.split(')').next().unwrap_or_default().split("&&") {
                let term =
                    term.replace(|letter: char| letter.is_whitespace() || letter == '\\', "");
                needs.raise(&term);
            }
        }
        needs
    }

    /// Takes a term such as `GLOW_CHIPS>=2`.
    fn raise(&mut self, term: &str) -> Option<()> {
        let (name, least) = term.strip_prefix("GLOW_")?.split_once(">=")?;
        let need = &mut self.0[SETTINGS.iter().position(|(other, _)| *other == name)?];
        *need = least.parse::<usize>().ok()?.max(*need);
        Some(())
    }

    /// The macro that states them in a header.
    pub fn statement(&self) -> String {
        let needed = SETTINGS.iter().zip(self.0).filter(|(_, need)| *need > 0);
        let terms: Vec<String> =
            needed.map(|((name, _), need)| format!("GLOW_{name} >= {need}")).collect();
        let lines: Vec<String> = terms.chunks(4).map(|line| line.join(" && ")).collect();
        format!("{FITS} \\\n    {})", lines.join(" && \\\n    "))
    }

    /// The text of `glowline_config.h`.
    pub fn config(&self) -> String {
        let line = |((name, meaning), need): (&(&str, &str), usize)| {
            format!("{:<29} /* {meaning} */\n", format!("#define GLOW_{name} {need}"))
        };
        let lines: String = SETTINGS.iter().zip(self.0).map(line).collect();
        format!(
            "{OPENING}, with what the exports in this folder need of the player.
 * To choose for yourself, delete this comment. With no such file, the player has everything. */
{lines}"
        )
    }
}
