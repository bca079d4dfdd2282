//! Every transfer that the player makes, set-up included, at its start time.

use super::{ExportError, Take, within_limit};
use crate::disasm::hex;

pub(super) fn write(mut take: Take) -> Result<Vec<u8>, ExportError> {
    let mut text = String::from("time_us,address,op,data\n");
    take.each_frame(|transfers| {
        for transfer in transfers {
            let op = if transfer.read { "read" } else { "write" };
            let (time, address) = (transfer.at.as_micros(), transfer.address);
            text += &format!("{time},0x{address:02X},{op},{}\n", hex(&transfer.data));
        }
        within_limit(text.len())
    })?;
    Ok(text.into_bytes())
}
