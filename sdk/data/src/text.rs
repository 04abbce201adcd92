//! Bytes to text: gzip, encodings and line ends.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::GzDecoder;

use crate::error::{Error, ErrorKind};
use crate::wording::nearest;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// How many layers of gzip are unpacked. A web server may compress a `.gz` file once more.
const GZIP_LAYERS: usize = 2;
/// How many bytes are examined to tell text from binary data, and UTF-16 from UTF-8.
const SAMPLE_BYTES: usize = 4096;

const UNPACK: &str = "unpack it first (only gzip is read directly)";
const EXPORT: &str = "export the table as CSV";
const RESAVE: &str = "save it as UTF-8";

/// Formats that get passed by mistake: the offset and bytes of their signature, their name, and advice for the user.
const SIGNATURES: &[(usize, &[u8], &str, &str)] = &[
    (0, b"PK\x03\x04", "a zip archive or a workbook (xlsx, ods)", "unpack it, or save the sheet as CSV"),
    (0, b"\xd0\xcf\x11\xe0", "an Excel workbook", EXPORT),
    (4, b"1AY&SY", "bzip2 data", UNPACK),
    (0, b"\xfd7zXZ\0", "xz data", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "Zstandard data", UNPACK),
    (0, b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"%PDF-", "a PDF document", EXPORT),
    (0, b"{\\rtf", "rich text (RTF)", "save it as plain text"),
    (0, b"PAR1\x15", "a Parquet file", EXPORT),
    (0, b"\x89HDF", "an HDF5 file", EXPORT),
    (0, b"\x93NUMPY", "a NumPy array", EXPORT),
    (0, b"\xff\xfe\0\0", "UTF-32 text", RESAVE),
    (0, b"\0\0\xfe\xff", "UTF-32 text", RESAVE),
    (0, b"version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"),
];

/// The contents of a text file, decompressed and decoded, with `\n` for every line end.
#[derive(Debug)]
pub struct Text {
    path: PathBuf,
    content: String,
    notes: Vec<String>,
}

impl Text {
    /// Reads the file at `path`. Compression and encoding are told from the contents, never from the name.
    ///
    /// # Errors
    ///
    /// If the file is missing, unreadable, damaged or not text.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let mut text = Self { path: path.to_owned(), content: String::new(), notes: Vec::new() };
        let mut bytes = fs::read(path).map_err(|error| text.error(read_failure(path, error)))?;
        for _ in 0..GZIP_LAYERS {
            if bytes.starts_with(GZIP_MAGIC) {
                bytes = gunzip(&bytes).map_err(|error| text.error(ErrorKind::Gzip(error)))?;
            }
        }
        text.content = text.decode(bytes)?;
        Ok(text)
    }

    /// The file, as the user named it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The whole text.
    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// Decisions about the encoding that the user should hear of.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// An error about the file as a whole.
    pub fn error(&self, kind: ErrorKind) -> Error {
        Error::new(&self.path, None, kind)
    }

    /// An error that blames `line`, counted from 1, for `problem`.
    pub fn bad_line(&self, line: usize, problem: impl Into<String>) -> Error {
        Error::new(&self.path, Some(line), ErrorKind::Malformed(problem.into()))
    }

    fn decode(&mut self, bytes: Vec<u8>) -> Result<String, Error> {
        for &(offset, signature, format, advice) in SIGNATURES {
            if bytes.get(offset..).is_some_and(|rest| rest.starts_with(signature)) {
                return Err(self.error(ErrorKind::Unsupported { format, advice }));
            }
        }
        let mut bytes = self.without_bom_or_utf16(bytes)?;
        unify_line_ends(&mut bytes);
        // DOS programs end a file with Ctrl-Z.
        bytes.pop_if(|last| *last == 0x1a);

        let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
        let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
        if controls > 1 + sample.len() / 32 {
            return Err(self.error(ErrorKind::Unsupported { format: "binary data, not text", advice: EXPORT }));
        }
        if let Some(offset) = memchr::memchr(0, &bytes) {
            return Err(self.bad_line(line_at(&bytes, offset), "a NUL byte: the file is damaged, or is not text"));
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
            let line = line_at(error.as_bytes(), error.utf8_error().valid_up_to());
            self.notes.push(format!(
                "decoded bytes that are not UTF-8 (the first on line {line}) as Windows-1252; if names look wrong, \
                 save the file as UTF-8"
            ));
            decode_legacy(error.as_bytes())
        }))
    }

    fn without_bom_or_utf16(&mut self, mut bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
        let mut encoding = None;
        if let Some((marked, length)) = Encoding::for_bom(&bytes) {
            bytes.drain(..length);
            encoding = Some(marked).filter(|marked| !marked.is_ascii_compatible());
        } else if let Some(unmarked) = unmarked_utf16(&bytes) {
            self.notes.push(format!("decoded as {}, though there is no byte-order mark", unmarked.name()));
            encoding = Some(unmarked);
        }
        let Some(encoding) = encoding else { return Ok(bytes) };
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
            Some(text) => Ok(text.into_owned().into_bytes()),
            None => Err(self.error(ErrorKind::Malformed("the UTF-16 text is cut short or damaged".into()))),
        }
    }
}

fn read_failure(path: &Path, error: io::Error) -> ErrorKind {
    if path.is_dir() {
        ErrorKind::Directory
    } else if error.kind() == io::ErrorKind::NotFound {
        ErrorKind::NotFound { suggestion: similar_path(path).map(|near| near.display().to_string()) }
    } else {
        ErrorKind::Io(error)
    }
}

/// An existing path that differs from `path` by typing errors, or by an extension.
fn similar_path(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return Some(path.to_owned());
    }
    let parent = path.parent()?;
    let folder = if parent.as_os_str().is_empty() { PathBuf::new() } else { similar_path(parent)? };
    let entries = fs::read_dir(Path::new(".").join(&folder)).ok()?;
    let mut names: Vec<String> = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    names.sort_unstable();
    let names = names.iter().map(String::as_str);
    let wanted = path.file_name()?.to_str()?;
    let same_stem = |name: &&str| name.split('.').next() == wanted.split('.').next();
    let near = nearest(wanted, names.clone()).or_else(|| names.clone().find(same_stem))?;
    Some(folder.join(near)).filter(|near| near.exists())
}

/// Decompresses and joins every member of a gzip stream. Zeros after the last member are padding from block devices.
fn gunzip(mut packed: &[u8]) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while packed.iter().any(|&byte| byte != 0) {
        GzDecoder::new(&mut packed).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// Detects UTF-16 with no byte-order mark. In UTF-16, delimiters, digits and line ends all have a zero byte on the same
/// side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(SAMPLE_BYTES)].chunks_exact(2);
    let ascii = |low: usize| {
        units
            .clone()
            .filter(|unit| unit[1 - low] == 0 && matches!(unit[low], b'\t' | b'\n' | b'\r' | b' '..=b'~'))
            .count()
    };
    let (little, big) = (ascii(0), ascii(1));
    let (encoding, most, least) = if little > big { (UTF_16LE, little, big) } else { (UTF_16BE, big, little) };
    (most > 1 + units.len() / 16 && most > 4 * least).then_some(encoding)
}

fn unify_line_ends(bytes: &mut Vec<u8>) {
    if memchr::memchr(b'\r', bytes).is_none() {
        return;
    }
    let mut after_cr = false;
    bytes.retain_mut(|byte| {
        let keep = !(after_cr && *byte == b'\n');
        after_cr = *byte == b'\r';
        if after_cr {
            *byte = b'\n';
        }
        keep
    });
}

/// Decodes invalid bytes as Windows-1252 and keeps what is valid UTF-8, so that a name is the same in both halves of a
/// file joined from two sources.
fn decode_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &bytes[..offset]).count()
}
