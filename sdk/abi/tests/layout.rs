//! The layout of everything that crosses the interface, against the record in `layout.txt`.
//!
//! A released line of the record never changes or goes: compiled plugins depend on it. A new table adds lines.

#![cfg(target_pointer_width = "64")]

use std::collections::{BTreeSet, HashSet};
use std::mem::offset_of;

use abi_stable::StableAbi;
use abi_stable::type_layout::{TLData, TLField, TypeLayout};
use warphost_abi::hooks::HooksApi;
use warphost_abi::links::LinksApi;
use warphost_abi::model::{ModelApi, Row, Tag, Timer};
use warphost_abi::params::{AboutApi, SyntaxApi};
use warphost_abi::pictures::PicturesApi;
use warphost_abi::presentation::PresentationApi;
use warphost_abi::rollback::{CORE_IMAGE, RollbackApi};
use warphost_abi::state::StateApi;
use warphost_abi::statistics::{STATISTIC, StatisticsApi};
use warphost_abi::streak::StreakApi;
use warphost_abi::subscriptions::{PUBLISHED, SubscriptionsApi};
use warphost_abi::sync::{ClaimApi, ParcelApi, SyncApi, WorkerApi};
use warphost_abi::{ENTRY_MAGIC, ENTRY_PREFIX, Entry, Extension, Extensions};

#[derive(Default)]
struct Record {
    lines: BTreeSet<String>,
    seen: HashSet<*const TypeLayout>,
}

impl Record {
    fn table<T: Extension>(&mut self) {
        let line = format!("table {} is {}", T::NAME, self.name(T::LAYOUT));
        self.lines.insert(line);
    }

    /// A type's name. The first time, it also gets its own lines.
    fn name(&mut self, layout: &'static TypeLayout) -> String {
        // A container's name does not say what it holds, but its fields do.
        let held = match layout.name() {
            "ROption" | "RResult" => 2,
            "RVec" | "RSlice" | "NonNull" => 1,
            _ => 0,
        };
        let held: Vec<String> =
            layout.get_fields().into_iter().flatten().take(held).map(|field| self.field(field)).collect();
        let held = if held.is_empty() { String::new() } else { format!("[{}]", held.join(", ")) };
        let name = layout.full_type().to_string().split_whitespace().collect::<Vec<_>>().join(" ") + &held;
        if !self.seen.insert(layout) {
            return name;
        }
        let (package, version) = layout.package_and_version();
        // Only the compatible part of a version is compared.
        let series = version
            .to_string()
            .split_inclusive('.')
            .take(if package == "abi_stable" { 2 } else { 1 })
            .collect::<String>();
        if package != "std" {
            self.lines.insert(format!(
                "{name} of {package} {series}x: {} bytes, aligned to {}",
                layout.size(),
                layout.alignment()
            ));
        }
        if let TLData::Enum(variants) = layout.data() {
            self.lines
                .insert(format!("{name} variants: {}", variants.variant_names_iter().collect::<Vec<_>>().join(", ")));
        }
        // The description of layouts is abi_stable's own, and is pinned by its version.
        let fields = layout.get_fields().filter(|_| layout.name() != "TypeLayout").into_iter().flatten();
        for (index, field) in fields.enumerate() {
            let line = format!("{name} field {index:02} {}: {}", field.name(), self.field(field));
            self.lines.extend((package == "warphost-abi").then_some(line));
        }
        layout.phantom_fields().into_iter().for_each(|field| _ = self.name(field.layout()));
        name
    }

    fn field(&mut self, field: TLField) -> String {
        let Some(function) = field.function_range().iter().next() else { return self.name(field.layout()) };
        let params: Vec<String> = function.param_type_layouts.iter().map(|param| self.name(param())).collect();
        let result = function.return_type_layout().map(|result| format!(" -> {}", self.name(result())));
        format!("fn({}){}", params.join(", "), result.unwrap_or_default())
    }
}

fn current() -> BTreeSet<String> {
    let mut record = Record::default();
    record.table::<AboutApi>();
    record.table::<ModelApi>();
    record.table::<StateApi>();
    record.table::<PicturesApi>();
    record.table::<RollbackApi>();
    record.table::<LinksApi>();
    record.table::<SubscriptionsApi>();
    record.table::<StreakApi>();
    record.table::<StatisticsApi>();
    record.table::<HooksApi>();
    record.table::<PresentationApi>();
    record.table::<SyntaxApi>();
    record.table::<SyncApi>();
    record.table::<WorkerApi>();
    record.table::<ClaimApi>();
    record.table::<ParcelApi>();
    record.name(Extensions::LAYOUT);
    let entry = [
        offset_of!(Entry, magic),
        offset_of!(Entry, name),
        offset_of!(Entry, builds_on),
        offset_of!(Entry, requires),
        offset_of!(Entry, extensions),
        size_of::<Entry>(),
    ];
    record.lines.extend([
        format!(
            "Entry {ENTRY_PREFIX} {ENTRY_MAGIC:?}: magic, name, builds_on, requires, extensions and end at {entry:?}"
        ),
        format!(
            "Timer: time, generation and end at {:?}",
            [offset_of!(Timer, time), offset_of!(Timer, generation), size_of::<Timer>()]
        ),
        format!("Tag of generation 1, a long payload and timer 2: {:#x}", Tag::new(1, Tag::LONG, Some(2)).0),
        format!("Length of a publication: {PUBLISHED}"),
        format!("Flag of a core image: {CORE_IMAGE:#x}"),
        format!("Flag of a statistic's value: {STATISTIC:#x}"),
        format!("Row of a log line: table {}", Row::LOG),
    ]);
    record.lines
}

#[test]
fn the_layout_is_the_recorded_one() {
    let (recorded, current): (BTreeSet<String>, _) =
        (include_str!("layout.txt").lines().map(str::to_owned).collect(), current());
    let list = |lines: Vec<&String>| lines.into_iter().map(|line| format!("\n{line}")).collect::<String>();
    let (changed, added) =
        (list(recorded.difference(&current).collect()), list(current.difference(&recorded).collect()));
    assert!(changed.is_empty(), "compiled plugins would break; make a new table in place of changing:{changed}");
    assert!(added.is_empty(), "add these lines to layout.txt, if they belong to a new table:{added}");
}
