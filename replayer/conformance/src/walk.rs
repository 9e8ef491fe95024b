//! Finds the scenario files of a folder. The build script uses it too.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// Every `.ron` and `.cgltrace` file beneath `folder`, sorted, as a path from there.
pub fn scenario_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        if ["known-failures", "."].iter().any(|start| name.to_string_lossy().starts_with(start)) {
            continue;
        }
        // A link to a folder is not followed, since it may lead back here.
        if entry.file_type()?.is_dir() {
            found.extend(scenario_files(&entry.path())?.iter().map(|inner| name.join(inner)));
        } else if name
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("ron") || it.eq_ignore_ascii_case("cgltrace"))
        {
            found.push(name);
        }
    }
    found.sort();
    Ok(found)
}
