//! Takes digits, words and punctuation off the front of a date or a duration.

/// The text that is still to be read. Copy it to try one reading and go back.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a str);

impl<'a> Cursor<'a> {
    pub fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.0.trim_start_matches(is_wanted);
        let taken = &self.0[..self.0.len() - rest.len()];
        self.0 = rest;
        taken
    }

    pub fn digits(&mut self) -> &'a str {
        self.take_while(|letter| letter.is_ascii_digit())
    }

    pub fn word(&mut self) -> &'a str {
        self.take_while(|letter| letter.is_ascii_alphabetic())
    }

    pub fn skip_spaces(&mut self) -> &mut Self {
        self.0 = self.0.trim_start();
        self
    }

    /// Takes the next character if it is one of `wanted`.
    pub fn eat(&mut self, wanted: &[char]) -> bool {
        self.0.strip_prefix(wanted).map(|rest| self.0 = rest).is_some()
    }

    /// Runs `read`, and takes nothing if it finds nothing.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    /// Takes the next word if it is one of `words` in any case, and says which.
    pub fn one_of(&mut self, words: &[&str]) -> Option<usize> {
        self.attempt(|ahead| {
            let word = ahead.word();
            words.iter().position(|known| known.eq_ignore_ascii_case(word))
        })
    }

    /// A number of one or two digits.
    pub fn small_number(&mut self) -> Option<u32> {
        Some(self.digits()).filter(|digits| digits.len() <= 2)?.parse().ok()
    }

    /// The nanoseconds of a fraction such as `.25`, if there is one. Later digits are dropped.
    pub fn nanoseconds(&mut self) -> u32 {
        let fraction = self.attempt(|ahead| {
            ahead.eat(&['.', ',']).then(|| ahead.digits()).filter(|digits| !digits.is_empty())
        });
        let digits = fraction.unwrap_or_default().bytes().chain([b'0'; 9]).take(9);
        digits.fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'))
    }
}
