use std::{
    cell::Cell,
    fs::{self, File},
    io::Read,
    time::{Duration, SystemTime},
};

use tempfile::tempdir;

use super::*;
use crate::{
    ground::durable::{self, Draft},
    uses::io::input,
};

fn save(path: impl AsRef<Path>, content: &str) {
    let file = OutputFile::create(path).unwrap();
    file.write_with(|out| Ok(out.write_all(content.as_bytes())?)).unwrap();
}

fn abandon(path: &Path) {
    let outcome = OutputFile::create(path).unwrap().write_with(|out| {
        out.write_all(b"half").and_then(|()| out.flush())?;
        Err(Error::Cancelled)
    });
    assert!(matches!(outcome, Err(Error::Cancelled)));
}

fn text(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

fn count(directory: impl AsRef<Path>) -> usize {
    fs::read_dir(directory).unwrap().count()
}

#[test]
fn the_suffix_chooses_the_compression() {
    let directory = tempdir().unwrap();
    let magics: [(_, &[u8]); 4] =
        [("gz", b"\x1f\x8b"), ("bz2", b"BZh"), ("XZ", b"\xfd7zXZ\0"), ("Zst", b"\x28\xb5\x2f\xfd")];
    for (suffix, magic) in magics {
        let path = directory.path().join(format!("t.json.{suffix}"));
        assert_eq!(Format::from_path(&path), Some(Format::Json));
        assert_eq!(Output::create(&path, Format::Kohel).is_ok(), suffix == "bz2");
        for content in [String::new(), (0..2000).map(|n| format!("{}\n", n * n)).collect()] {
            save(&path, &content);
            let (bytes, consumed, mut back) =
                (fs::read(&path).unwrap(), Cell::new(0), String::new());
            assert!(bytes.starts_with(magic));
            input::decompress(&bytes[..], &consumed).unwrap().read_to_string(&mut back).unwrap();
            assert_eq!(back, content);
        }
    }
}

#[test]
fn a_suffix_that_would_mislead_is_refused() {
    let directory = tempdir().unwrap();
    for suffix in "zip ZIP 7z lz4 lzma br Z tar tgz Rar tar.gz TAR.xz gz.xz".split(' ') {
        let error = OutputFile::create(directory.path().join(format!("t.{suffix}"))).unwrap_err();
        assert!(error.is_refusal() && error.to_string().contains(".zst"), "{error}");
    }
    assert_eq!(count(&directory), 0);
}

#[test]
fn formats_have_aliases_in_any_case() {
    let names = "TXT text dbz Pari poly SageMath MAGMA JSON binary".split(' ');
    let formats: Vec<_> = names.map(|name| name.parse::<Format>().unwrap().to_string()).collect();
    assert_eq!(formats.join(" "), "sutherland sutherland kohel gp gp sage magma json bin");
    assert!("xml".parse::<Format>().is_err());
}

#[test]
fn a_long_name_works_or_is_refused_at_once() {
    let directory = tempdir().unwrap();
    let path = directory.path().join("a".repeat(255));
    for content in ["new", "replaced"] {
        save(&path, content);
        assert_eq!(text(&path), content);
    }
    for name in [&"a".repeat(256), "missing/", "missing/."] {
        assert!(OutputFile::create(directory.path().join(name)).is_err(), "{name}");
    }
}

#[test]
fn only_the_drafts_of_dead_processes_are_swept() {
    let directory = tempdir().unwrap();
    let at = |name: &str| directory.path().join(name);
    let mut live = Draft::named(directory.path()).unwrap();
    live.file().write_all(b"live").unwrap();
    let long_ago = SystemTime::now() - Duration::from_secs(25 * 60 * 60);
    live.file().set_modified(long_ago).unwrap();
    let dead = format!("{}0.partial", durable::local_prefix());
    let names = [&dead, ".modpoly-far-1.partial", ".modpoly-far-2.partial", ".notes.partial"];
    for (name, old) in names.into_iter().zip([false, true, false, true]) {
        let file = File::create(at(name)).unwrap();
        file.set_modified(if old { long_ago } else { SystemTime::now() }).unwrap();
    }
    save(at("out"), "");
    assert_eq!(names.map(|name| at(name).exists()), [false, false, true, true]);
    live.publish(&at("out")).unwrap();
    drop((live, Draft::named(directory.path()).unwrap()));
    assert_eq!((text(at("out")).as_str(), count(&directory)), ("live", 3));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let directory = tempdir().unwrap();
    let at = |name: &str| directory.path().join(name);
    fs::create_dir(at("sub")).unwrap();
    for (target, link) in [("sub/second", "first"), ("../file", "sub/second"), ("loop", "loop")] {
        symlink(target, at(link)).unwrap();
    }
    assert!(OutputFile::create(at("loop")).is_err());
    abandon(&at("first"));
    assert!(!at("file").exists());
    save(at("first"), "dangling");
    assert_eq!(text(at("file")), "dangling");

    fs::set_permissions(at("file"), fs::Permissions::from_mode(0o640)).unwrap();
    save(at("first"), "chained");
    fs::hard_link(at("file"), at("twin")).unwrap();
    abandon(&at("twin"));
    assert_eq!(text(at("twin")), "chained");
    for content in ["longer than before", "short", ""] {
        save(at("twin"), content);
        assert_eq!([text(at("file")), text(at("twin"))], [content; 2]);
    }
    assert!(at("first").is_symlink() && at("sub/second").is_symlink());
    assert_eq!(fs::metadata(at("file")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(count(&directory), 5);
}
