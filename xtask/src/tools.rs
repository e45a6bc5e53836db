//! Finds the system's tools, and installs those that are missing.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};

use crate::shell::{self, Run, find_program};

pub struct Tool {
    name: &'static str,
    find: fn() -> Option<PathBuf>,
    /// Its packages for each of [`MANAGERS`].
    packages: [&'static str; 3],
}

/// Each package manager, and how it installs without asking.
const MANAGERS: [(&str, &str); 3] =
    [("apt-get", "install -y --no-install-recommends"), ("dnf", "install -y"), ("brew", "install")];

/// What building HiGHS takes.
pub const BUILD: [Tool; 4] = [
    Tool { name: "cmake", find: || find_program(&["cmake"]), packages: ["cmake"; 3] },
    Tool { name: "make", find: || find_program(&["make", "gmake"]), packages: ["make"; 3] },
    Tool {
        name: "a C++ compiler",
        find: || find_program(&["c++", "g++", "clang++"]),
        packages: ["g++", "gcc-c++", "llvm"],
    },
    Tool { name: "libclang", find: libclang, packages: ["libclang-dev", "clang-devel", "llvm"] },
];

pub const CHROMIUM: Tool = Tool {
    name: "Chromium",
    find: || {
        let on_mac = PathBuf::from("/Applications/Chromium.app/Contents/MacOS/Chromium");
        (env::var_os("CHROMIUM").map(PathBuf::from))
            .or_else(|| find_program(&["chromium", "chromium-browser", "google-chrome"]))
            .or_else(|| on_mac.exists().then_some(on_mac))
    },
    packages: ["chromium fonts-dejavu-core", "chromium", "chromium"],
};

pub const OGRINFO: Tool = Tool {
    name: "GDAL's ogrinfo",
    find: || find_program(&["ogrinfo"]),
    packages: ["gdal-bin", "gdal", "gdal"],
};

pub const PYTHON: Tool = Tool {
    name: "Python with venv",
    find: || {
        let has_venv =
            |python: &PathBuf| Command::new(python).args(["-c", "import ensurepip"]).read().is_ok();
        find_program(&["python3"]).filter(has_venv)
    },
    packages: ["python3 python3-venv", "python3", "python"],
};

pub const TIME: Tool = Tool {
    name: "GNU time",
    find: || find_program(if cfg!(target_os = "linux") { &["time"] } else { &["gtime"] }),
    packages: ["time", "time", "gnu-time"],
};

pub const TIMEOUT: Tool = Tool {
    name: "timeout",
    find: || find_program(&["timeout", "gtimeout"]),
    packages: ["coreutils"; 3],
};

impl Tool {
    /// Where the tool is, after installing it if need be.
    pub fn path(&self) -> Result<PathBuf> {
        provide(std::slice::from_ref(self))?;
        (self.find)().with_context(|| format!("cannot find {}", self.name))
    }
}

/// Installs the tools that are missing, after saying which.
pub fn provide(tools: &[Tool]) -> Result<()> {
    let missing: Vec<_> = tools.iter().filter(|tool| (tool.find)().is_none()).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.iter().map(|tool| tool.name).collect::<Vec<_>>().join(", ");
    let packages = |manager: usize| {
        missing.iter().map(|tool| tool.packages[manager]).collect::<Vec<_>>().join(" ")
    };
    let by_hand = format!(
        "please install {names}, and run this again\n  apt: {}\n  dnf: {}\n  brew: {}",
        packages(0),
        packages(1),
        packages(2)
    );
    let is_present = |&(manager, _): &(&str, &str)| find_program(&[manager]).is_some();
    let Some(place) = MANAGERS.iter().position(is_present) else { bail!(by_hand) };
    let (manager, install) = MANAGERS[place];
    eprintln!("This machine lacks {names}. Installing with {manager}: {}", packages(place));
    if manager == "apt-get" {
        // One stale source fails the update, yet the packages may well be at hand.
        if let Err(error) = as_root(manager, "update").run() {
            eprintln!("warning: {error}");
        }
    }
    as_root(manager, &format!("{install} {}", packages(place))).run().context(by_hand.clone())?;
    ensure!(missing.iter().all(|tool| (tool.find)().is_some()), by_hand);
    Ok(())
}

pub fn is_root() -> bool {
    shell::command("id", "-u").read().is_ok_and(|id| id.trim() == "0")
}

/// Homebrew refuses to run as root; the others must.
fn as_root(manager: &str, line: &str) -> Command {
    let sudo = if manager == "brew" || is_root() { "env" } else { "sudo" };
    let quietly = if manager == "apt-get" { "DEBIAN_FRONTEND=noninteractive" } else { "" };
    shell::command(sudo, &format!("{quietly} {manager} {line}"))
}

/// Only the development package has the bare name, and it brings the headers that bindgen needs.
fn libclang() -> Option<PathBuf> {
    const FOLDERS: [&str; 7] = [
        "/usr/lib",
        "/usr/lib64",
        "/usr/local/lib",
        "/Library/Developer/CommandLineTools/usr/lib",
        "/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr/lib",
        "/opt/homebrew/opt/llvm/lib",
        "/usr/local/opt/llvm/lib",
    ];
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    let versioned = entries(Path::new("/usr/lib")).map(|entry| entry.path().join("lib"));
    let folders = FOLDERS.into_iter().map(PathBuf::from).chain(versioned);
    let name = format!("libclang{}", env::consts::DLL_SUFFIX);
    let stated = env::var_os("LIBCLANG_PATH").map(PathBuf::from);
    stated.into_iter().chain(folders.map(|folder| folder.join(&name))).find(|path| path.exists())
}
