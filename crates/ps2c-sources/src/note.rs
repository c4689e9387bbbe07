/// A guess that a user should hear of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The file or folder that it is about. Of several, the first and the number of the rest.
    pub file: String,
    /// What was guessed, skipped or left out.
    pub text: String,
}
