//! The encodings that reading needs even if none is named. The others take a large crate.

/// ISO 8859-2 to 8859-9, from 0xA0 to 0xFE.
const PAGES: [&str; 8] = [
    "\u{A0}Ą˘Ł¤ĽŚ§¨ŠŞŤŹ\u{AD}ŽŻ°ą˛ł´ľśˇ¸šşťź˝žżŔÁÂĂÄĹĆÇČÉĘËĚÍÎĎĐŃŇÓÔŐÖ×ŘŮÚŰÜÝŢßŕáâăäĺćçčéęëěí\
     îďđńňóôőö÷řůúűüýţ",
    "\u{A0}Ħ˘£¤\u{FFFD}Ĥ§¨İŞĞĴ\u{AD}\u{FFFD}Ż°ħ²³´µĥ·¸ışğĵ½\u{FFFD}żÀÁÂ\u{FFFD}ÄĊĈÇÈÉÊËÌÍÎÏ\
     \u{FFFD}ÑÒÓÔĠÖ×ĜÙÚÛÜŬŜßàáâ\u{FFFD}äċĉçèéêëìíîï\u{FFFD}ñòóôġö÷ĝùúûüŭŝ",
    "\u{A0}ĄĸŖ¤ĨĻ§¨ŠĒĢŦ\u{AD}Ž¯°ą˛ŗ´ĩļˇ¸šēģŧŊžŋĀÁÂÃÄÅÆĮČÉĘËĖÍÎĪĐŅŌĶÔÕÖ×ØŲÚÛÜŨŪßāáâãäåæįčéęëėí\
     îīđņōķôõö÷øųúûüũū",
    "\u{A0}ЁЂЃЄЅІЇЈЉЊЋЌ\u{AD}ЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдежзийклмнопрстуфхцчшщъыьэ\
     юя№ёђѓєѕіїјљњћќ§ў",
    "\u{A0}\u{FFFD}\u{FFFD}\u{FFFD}¤\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}،\
     \u{AD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\
     \u{FFFD}\u{FFFD}\u{FFFD}\u{61B}\u{FFFD}\u{FFFD}\u{FFFD}\u{61F}\u{FFFD}\u{621}\u{622}\
     \u{623}\u{624}\u{625}\u{626}\u{627}\u{628}\u{629}\u{62A}\u{62B}\u{62C}\u{62D}\u{62E}\
     \u{62F}\u{630}\u{631}\u{632}\u{633}\u{634}\u{635}\u{636}\u{637}\u{638}\u{639}\u{63A}\
     \u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{640}\u{641}\u{642}\u{643}\u{644}\u{645}\
     \u{646}\u{647}\u{648}\u{649}\u{64A}\u{64B}\u{64C}\u{64D}\u{64E}\u{64F}\u{650}\u{651}\
     \u{652}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\
     \u{FFFD}\u{FFFD}",
    "\u{A0}‘’£€₯¦§¨©ͺ«¬\u{AD}\u{FFFD}―°±²³΄΅Ά·ΈΉΊ»Ό½ΎΏΐΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡ\u{FFFD}ΣΤΥΦΧΨΩΪΫάέήί\
     ΰαβγδεζηθικλμνξοπρςστυφχψωϊϋόύώ",
    "\u{A0}\u{FFFD}¢£¤¥¦§¨©×«¬\u{AD}®¯°±²³´µ¶·¸¹÷»¼½¾\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\
     \u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\
     \u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\
     \u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}\u{FFFD}‗\u{5D0}\u{5D1}\u{5D2}\u{5D3}\u{5D4}\u{5D5}\
     \u{5D6}\u{5D7}\u{5D8}\u{5D9}\u{5DA}\u{5DB}\u{5DC}\u{5DD}\u{5DE}\u{5DF}\u{5E0}\u{5E1}\
     \u{5E2}\u{5E3}\u{5E4}\u{5E5}\u{5E6}\u{5E7}\u{5E8}\u{5E9}\u{5EA}\u{FFFD}\u{FFFD}\u{200E}\
     \u{200F}",
    "\u{A0}¡¢£¤¥¦§¨©ª«¬\u{AD}®¯°±²³´µ¶·¸¹º»¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏĞÑÒÓÔÕÖ×ØÙÚÛÜİŞßàáâãäåæçèéêëìí\
     îïğñòóôõö÷øùúûüış",
];

/// Windows-1252 from 0x80 to 0x9F. The rest of it is ISO 8859-1.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// What `byte`, from 0xA0, stands for in the page with this letter. A to I are ISO 8859-1 to 8859-9.
pub(crate) fn in_page(page: u8, byte: u8) -> char {
    match page {
        b'A' => char::from(byte),
        _ => nth(PAGES[usize::from(page - b'B')], byte - 0xA0),
    }
}

/// What `byte` stands for in Windows-1252.
pub(crate) fn western(byte: u8) -> char {
    if matches!(byte, 0x80..0xA0) { nth(WINDOWS, byte - 0x80) } else { char::from(byte) }
}

fn nth(characters: &str, at: u8) -> char {
    characters.chars().nth(at.into()).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// UTF-16 as UTF-8, with U+FFFD for what is malformed.
pub(crate) fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let ((pairs, odd), mut units) = (bytes.as_chunks(), Vec::new());
    for &pair in pairs {
        units.push(unit(pair));
    }
    let mut text = String::from_utf16_lossy(&units);
    // Half of a pair and an odd byte are one fault.
    if !odd.is_empty() && !matches!(units.last(), Some(0xD800..0xDC00)) {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text
}

#[cfg(all(test, feature = "code-pages"))]
mod tests {
    use encoding_rs::{Encoding, UTF_16LE, WINDOWS_1252};

    use super::*;

    fn decoded(encoding: &'static Encoding, bytes: &[u8]) -> String {
        encoding.decode_without_bom_handling(bytes).0.into_owned()
    }

    #[test]
    fn each_byte_is_what_whatwg_says() {
        for (page, number) in (b'A'..=b'I').zip(1..) {
            let encoding = Encoding::for_label(format!("iso-8859-{number}").as_bytes()).unwrap();
            let own: String = (0xA0..=0xFE).map(|byte| in_page(page, byte)).collect();
            assert_eq!(own, decoded(encoding, &Vec::from_iter(0xA0..=0xFE)), "page {number}");
        }
        let all = Vec::from_iter(0..=0xFF);
        assert_eq!(
            all.iter().map(|&it| western(it)).collect::<String>(),
            decoded(WINDOWS_1252, &all)
        );
    }

    #[test]
    fn malformed_utf16_is_what_whatwg_says() {
        let mut random = fastrand::Rng::with_seed(21);
        for _ in 0..2000 {
            let byte = |_| [0, b'a', 0xD8, 0xDC][random.usize(..4)];
            let bytes: Vec<u8> = (0..7).map(byte).collect();
            for end in 0..=bytes.len() {
                assert_eq!(
                    from_utf16(&bytes[..end], u16::from_le_bytes),
                    decoded(UTF_16LE, &bytes[..end])
                );
            }
        }
    }
}
