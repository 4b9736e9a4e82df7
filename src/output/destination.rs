//! Where output goes. A file is replaced only once the new one is whole.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::bgzip::{Bgzip, BgzipLevel};

pub struct Destination {
    /// As it was given. `-` is standard output.
    pub path: PathBuf,
    file: File,
    /// There is none for a device or a pipe.
    unfinished: Option<UnfinishedFile>,
    bgzip: Option<Bgzip>,
}

impl Destination {
    /// Fails now if the path cannot be written later.
    pub fn create(path: &Path, bgzip: Option<BgzipLevel>) -> io::Result<Self> {
        let (file, unfinished) = if path == "-" { (standard_output()?, None) } else { open(path)? };
        Ok(Destination { path: path.into(), file, unfinished, bgzip: bgzip.map(Bgzip::new) })
    }

    /// The regular file that it becomes, if it is no device or pipe.
    pub fn target(&self) -> Option<&Path> {
        Some(&self.unfinished.as_ref()?.target)
    }

    /// Leaves compression to a writer that makes the blocks itself. Returns whether the file is to have it.
    pub fn hand_over_bgzip(&mut self) -> bool {
        self.bgzip.take().is_some()
    }

    /// Writes the last bytes, and has a file's reach the disk. A network file system may tell of a
    /// full disk only now.
    pub fn finish(&mut self) -> io::Result<()> {
        if let Some(bgzip) = self.bgzip.take() {
            bgzip.finish(&mut self.file)?;
        }
        if self.unfinished.is_some() { self.file.sync_all() } else { Ok(()) }
    }

    /// Puts a finished file in its place. Without this call, an earlier one stays as it was.
    pub fn publish(&mut self) -> io::Result<()> {
        let Some(UnfinishedFile { name, target }) = self.unfinished.take() else { return Ok(()) };
        #[cfg(target_os = "linux")]
        if name.is_none() {
            let ((), name) = beside(&target, |path| nameless::link(&self.file, path))?;
            return Ok(name.persist(target)?);
        }
        name.map_or(Ok(()), |name| Ok(name.persist(target)?))
    }
}

impl Write for Destination {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        match &mut self.bgzip {
            Some(bgzip) => bgzip.write(text, &mut self.file).map(|()| text.len()),
            None => self.file.write(text),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// As a file, since the standard library's own searches for line ends, and keeps quiet if it is not open for writing.
fn standard_output() -> io::Result<File> {
    #[cfg(unix)]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(Into::into)
}

fn open(path: &Path) -> io::Result<(File, Option<UnfinishedFile>)> {
    let target = follow_links(path)?;
    #[cfg(unix)]
    if let Some(file) = own_descriptor(&target) {
        return Ok((file?, None));
    }
    let permissions = match File::options().append(true).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound && !is_descriptor(&target) => None,
        Ok(file) if is_descriptor(&target) || !file.metadata()?.is_file() => {
            return Ok((file, None));
        }
        earlier => Some(earlier?.metadata()?.permissions()),
    };
    let (file, unfinished) = UnfinishedFile::new(target)?;
    // Some file systems have no permissions to keep.
    let _ = permissions.map(|permissions| file.set_permissions(permissions));
    Ok((file, Some(unfinished)))
}

/// The one name of a file, with no symbolic link and no `..`. Only its folder has to be there.
pub fn real_path(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().or_else(|| {
        let target = follow_links(path).ok()?;
        Some(folder(&target).canonicalize().ok()?.join(target.file_name()?))
    })
}

/// Where a chain of symbolic links ends, whether or not a file is there; or where it reaches an open
/// descriptor, as `/dev/stdout` does.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 64;
    let mut path = std::path::absolute(path)?;
    if path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(ErrorKind::IsADirectory.into());
    }
    for _ in 0..MOST_LINKS {
        let Some(target) = fs::read_link(&path).ok().filter(|_| !is_descriptor(&path)) else {
            break;
        };
        path.pop();
        path.push(target);
    }
    Ok(path)
}

/// Its owner goes on using the file that it has open, so that is never replaced.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/proc") || path.starts_with("/dev/fd")
}

/// A copy of one of this process's descriptors, which shares its place in the file. Opening the name
/// would not, and what else is written to the descriptor would then land on the results.
#[cfg(unix)]
fn own_descriptor(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::FromRawFd;
    let own =
        ["/dev/fd".into(), "/proc/self/fd".into(), format!("/proc/{}/fd", std::process::id())];
    let number: i32 =
        own.iter().find_map(|folder| path.strip_prefix(folder).ok())?.to_str()?.parse().ok()?;
    // SAFETY: the calls fail on a number that is not open, and the copy has no other owner.
    Some(unsafe {
        match (libc::fcntl(number, libc::F_GETFL), libc::fcntl(number, libc::F_GETFD)) {
            (-1, _) => Err(io::Error::last_os_error()),
            // Those that the process was started with are not closed on exec.
            (mode, flags)
                if mode & libc::O_ACCMODE == libc::O_RDONLY || flags & libc::FD_CLOEXEC != 0 =>
            {
                Err(io::Error::from_raw_os_error(libc::EBADF))
            }
            _ => match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) {
                -1 => Err(io::Error::last_os_error()),
                copy => Ok(File::from_raw_fd(copy)),
            },
        }
    })
}

/// A file in the target's folder. Where the system can, it has no name until it is whole, so that a
/// killed run leaves nothing behind.
struct UnfinishedFile {
    name: Option<TempPath>,
    target: PathBuf,
}

impl UnfinishedFile {
    fn new(target: PathBuf) -> io::Result<(File, UnfinishedFile)> {
        #[cfg(target_os = "linux")]
        if let Some(file) = nameless::create(folder(&target)) {
            return Ok((file, UnfinishedFile { name: None, target }));
        }
        let (file, name) = beside(&target, |path| File::create_new(path))?;
        Ok((file, UnfinishedFile { name: Some(name), target }))
    }
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

/// Has `make` put a file at a fresh, hidden name beside the target.
fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, TempPath)> {
    let made = tempfile::Builder::new().prefix(".bubblefinder-").make_in(folder(target), make)?;
    Ok(made.into_parts())
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::ffi::CString;
    use std::os::fd::AsRawFd;
    use std::os::unix::{ffi::OsStrExt, fs::OpenOptionsExt};

    use super::*;

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> Option<File> {
        let file = File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder).ok()?;
        Path::new(&descriptor_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let from = CString::new(descriptor_path(file))?;
        let to = CString::new(name.as_os_str().as_bytes())?;
        let (here, follow) = (libc::AT_FDCWD, libc::AT_SYMLINK_FOLLOW);
        // SAFETY: both strings end in a zero byte and outlive the call.
        let status = unsafe { libc::linkat(here, from.as_ptr(), here, to.as_ptr(), follow) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}
