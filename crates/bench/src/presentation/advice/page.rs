//! `advice.html`: the recommendation, the figures behind it, and what they rest on.

use lrcsim_cluster::FailureKind::{Corruption, Crash, Outage};
use lrcsim_cluster::{Destination, Failure, Scope};

use super::{Advice, fills, words};
use crate::base::units::format_bytes;
use crate::intake::scenario::Assumption;
use crate::presentation::report::html::{self, aside, escape};
use crate::records::advice::{Candidate, Figures, SCOPES};

/// What no scenario can describe.
const NEVER_MODELLED: [&str; 3] = [
    "Software faults, operators' mistakes and attacks. No code replaces a backup.",
    "Clients' writes, and the time that encoding and decoding take on the processors.",
    "Metadata, and the space that small objects waste.",
];

impl Advice<'_> {
    pub fn page(&self) -> String {
        let paragraphs = |class: &str, texts: &[String]| -> String {
            texts
                .iter()
                .map(|text| format!("<p{class}>{}</p>\n", escape(&sentence(text))))
                .collect()
        };
        let sections = [
            ("Usable space", self.space()),
            ("What each code survives", self.survival()),
            ("Rebuild times", self.rebuilds()),
            ("Durability", self.durability()),
            ("Assumptions", self.assumptions()),
            ("What is not modelled", list(self.omissions())),
        ];
        let section = |(heading, content): &(&str, String)| {
            format!("<section>\n<h2>{heading}</h2>\n{content}</section>\n")
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>{name}: which code to use</title>\n<style>\n{}{}</style>\n</head>\n<body>\n\
             <header>\n<h1>{name}: which code to use</h1>\n{}</header>\n<main>\n\
             <div class=\"lead\">\n<h2>{}</h2>\n{}</div>\n{}<figure>{}</figure>\n{}{}</main>\n</body>\n</html>\n",
            include_str!("../report/report.css"),
            include_str!("advice.css"),
            aside(&self.cluster()),
            escape(&self.choice.headline),
            paragraphs("", &self.choice.reasons),
            paragraphs(" class=\"warning\"", &self.completed.scenario.warnings),
            self.picture(),
            self.table_of(&["Verdict"], |at, _| vec![escape(&sentence(self.choice.remark(at)))]),
            sections.iter().map(section).collect::<String>(),
            name = escape(&self.completed.scenario.name),
        )
    }

    fn cluster(&self) -> String {
        let count = |scope| words::counted(self.config().cluster.count(scope), scope);
        let units = Vec::from_iter(self.scopes().into_iter().map(count)).join(" in ");
        let raw = self.fitting().find_map(|(at, figures)| {
            let stored = figures.user_bytes as f64 * self.candidates[at].code.code.overhead();
            Some(format!(", {} raw", format_bytes(stored / figures.fill?)))
        });
        let system = self.completed.system.map(|system| format!(", run by {}", system.name()));
        format!(
            "{units}{}{}. Simulated by lrcsim {}, on the assumptions below.",
            raw.unwrap_or_default(),
            system.unwrap_or_default(),
            env!("CARGO_PKG_VERSION")
        )
    }

    /// A row for each code that `cells` gives any for, as HTML.
    fn table_of(
        &self,
        head: &[impl AsRef<str>],
        cells: impl Fn(usize, Option<&Figures>) -> Vec<String>,
    ) -> String {
        let row = |(at, candidate): (usize, &Candidate)| {
            let cells =
                Some(cells(at, candidate.figures.as_ref().ok())).filter(|it| !it.is_empty())?;
            let (class, name) = (self.class(at), escape(&words::name(candidate.code)));
            Some(format!(
                "<tr class=\"{class}\"><td>{name}</td><td>{}</td></tr>\n",
                cells.join("</td><td>")
            ))
        };
        format!(
            "<div class=\"scroll\"><table>\n<thead><tr><th>Code</th><th>{}</th></tr></thead>\n<tbody>\n{}</tbody></table></div>\n",
            Vec::from_iter(head.iter().map(AsRef::as_ref)).join("</th><th>"),
            self.candidates.iter().enumerate().filter_map(row).collect::<String>()
        )
    }

    fn by_scope(
        &self,
        head: fn(&str) -> String,
        cell: impl Fn(&Figures, Scope) -> String,
    ) -> String {
        let head = Vec::from_iter(self.scopes().into_iter().map(|scope| head(words::unit(scope))));
        self.table_of(&head, |_, figures| {
            self.scopes().into_iter().filter_map(|scope| Some(cell(figures?, scope))).collect()
        })
    }

    fn space(&self) -> String {
        let head = [
            "Usable space",
            "With the disks this full",
            "Safe fill, at most",
            "Raw bytes for each byte",
        ];
        let table = self.table_of(&head, |at, figures| {
            let Some(figures) = figures else { return Vec::new() };
            let ([fill, safe], overhead) =
                (fills(figures), self.candidates[at].code.code.overhead());
            vec![format_bytes(figures.user_bytes as f64), fill, safe, format!("{overhead:.2}")]
        });
        let (config, domain) = (self.config(), words::unit(self.config().data.failure_domain));
        let full = words::percent(config.cluster.full_ratio.unwrap_or(1.0));
        let onto = match config.repair.destination {
            Destination::Replacement => "on its replacement",
            _ => "on the others",
        };
        table
            + &aside(&format!(
                "Every figure on this page is for the fill in the second column. Up to the safe fill, the \
             largest {domain} can be lost and rebuilt {onto} without filling a disk beyond {full}, if the \
             data is spread evenly. \"None\" means that no fill allows this."
            ))
    }

    fn survival(&self) -> String {
        let table = self.by_scope(
            |unit| sentence(&format!("{unit}s")).replace('.', ""),
            |figures, scope| words::survives(figures.loss(scope)),
        );
        let config = self.config();
        let single = SCOPES.into_iter().find(|&scope| config.cluster.count(scope) == 1);
        let single = single.map(|scope| {
            format!(" All disks are in one {}, whose loss no code survives.", words::unit(scope))
        });
        let ignores_racks = config.cluster.count(Scope::Rack) > 1
            && self.fitting().any(|(_, figures)| figures.loss(Scope::Rack).survives == 0)
            && matches!(config.data.failure_domain, Scope::Disk | Scope::Node);
        let racks = " No rule here keeps a stripe's chunks in different racks. To try one, add \
                     <code>--set data.failure_domain=rack</code>.";
        table
            + &aside(&format!(
                "How many can be lost at the same moment without losing data, whichever they are.{}{}",
                single.unwrap_or_default(),
                if ignores_racks { racks } else { "" }
            ))
    }

    fn rebuilds(&self) -> String {
        let table = self.by_scope(
            |unit| format!("One {unit}"),
            |figures, scope| words::rebuild(figures.loss(scope).rebuild),
        );
        let config = self.config();
        let is_disk_slower = |figures: &Figures| {
            let [disk, node] =
                [Scope::Disk, Scope::Node].map(|it| figures.loss(it).rebuild.seconds());
            node.is_some() && disk > node
        };
        let stays_in_node = (config.repair.destination, config.data.failure_domain)
            == (Destination::Crush, Scope::Node)
            && self.fitting().any(|(_, figures)| is_disk_slower(figures));
        let why = " A disk can take longer than a node, because the other disks of its own node must \
                   take all its chunks, while a node's chunks go to the whole cluster.";
        table
            + &aside(&format!(
                "From the first repair to the last, after the largest such unit has crashed. The time to \
                 notice the crash, and any wait for it to come back or be replaced, come on top. \"No room\" \
                 means that the data stays readable, but lacks its full protection until the unit is replaced.{}",
                if stays_in_node { why } else { "" }
            ))
    }

    fn durability(&self) -> String {
        let period = words::period(self.config());
        let head = [
            "Nines".into(),
            format!("Chance of losing any data within {period}"),
            "95% interval, in nines".into(),
        ];
        let table = self.table_of(&head, |_, figures| {
            let Some(figures) = figures else { return Vec::new() };
            let ((nines, chance), (least, most)) =
                (words::durability(figures), figures.range_of_nines());
            let is_estimate =
                figures.durability.as_ref().is_some_and(|found| found.bound.is_none());
            let has_interval = is_estimate && least < most && most.is_finite();
            vec![
                nines,
                chance,
                if has_interval { format!("{least:.1} to {most:.1}") } else { String::new() },
            ]
        });
        table
            + &aside(
                "Four nines are a chance of 1 in 10,000, and each further nine divides it by ten. These are \
             for the whole cluster. A provider's \"eleven nines\" are for one object, which is far easier \
             to reach. Where the simulation could not finish or left something out, the figure is a \
             limit (≥ or ≤) or unknown.",
            )
    }

    fn assumptions(&self) -> String {
        let scenario = &self.completed.scenario;
        let (given, omitted): (Vec<_>, Vec<_>) =
            scenario.assumptions().into_iter().partition(|it| it.source.is_some());
        let row = |Assumption { key, meaning, value, source }| {
            let place = key.strip_prefix("failures.").and_then(|place| place.parse::<usize>().ok());
            let failure = place.and_then(|place| self.config().failures.get(place));
            let follows_code = key == "data.chunk"
                && self.completed.has_assumed_chunk
                && self
                    .completed
                    .system
                    .is_some_and(|it| it.chunk(&scenario.codes[0].code).is_some());
            [
                format!(
                    "{}<small><code>{key}</code></small>",
                    escape(&failure.map_or(meaning, words::failure))
                ),
                if follows_code { "4 MiB divided by k".into() } else { escape(&value) },
                escape(&source.unwrap_or("lrcsim's default".into())),
            ]
        };
        let head = ["What", "Value", "Source"];
        let notes = scenario.notes.iter().chain(self.notes).map(|note| sentence(note));
        aside(
            "Change any of these with <code>--set KEY=VALUE</code>, and the goal with <code>--min-nines</code>.",
        ) + &html::table(head, given.into_iter().map(row))
            + &html::folded(
                "Settings that were left at their defaults",
                &html::table(head, omitted.into_iter().map(row)),
            )
            + &html::folded(
                "How the input was read, and remarks on the placement",
                &list(notes.collect()),
            )
    }

    fn omissions(&self) -> Vec<String> {
        let config = self.config();
        let kinds = Vec::from_iter(config.failures.iter().flat_map(Failure::kinds));
        let lacks = |wanted| kinds.iter().all(|&(_, kind)| kind != wanted);
        let has_bursts = config.failures.iter().any(|failure| failure.burst.is_some());
        let is_large = |scope| matches!(scope, Scope::Rack | Scope::Site);
        let possible = [
            (!kinds.contains(&(Scope::Node, Crash)), "The nines leave out crashes of whole nodes."),
            (
                !has_bursts && !kinds.iter().any(|&(scope, _)| is_large(scope)),
                "The nines leave out failures with a common cause, such as a power cut, a fire or a bad batch of disks.",
            ),
            (
                lacks(Corruption),
                "The nines leave out unreadable sectors, which may come to light only during a rebuild.",
            ),
            (lacks(Outage), "The nines leave out reboots and other outages, which delay repairs."),
            (
                config.reads.is_none(),
                "Clients' reads. The rebuilds here have the disks and the network to themselves, so a busy cluster is slower.",
            ),
        ];
        let of_scenario =
            possible.into_iter().filter_map(|(applies, text)| applies.then_some(text));
        let of_system = self.completed.system.iter().flat_map(|system| system.omissions()).copied();
        of_scenario.chain(of_system).chain(NEVER_MODELLED).map(String::from).collect()
    }
}

fn list(items: Vec<String>) -> String {
    let items: String = items.iter().map(|item| format!("<li>{}</li>\n", escape(item))).collect();
    format!("<ul>\n{items}</ul>\n")
}

/// With a full stop, and with a capital unless it begins with a file's name.
fn sentence(text: &str) -> String {
    let mut sentence = format!("{}.", text.trim_end_matches('.'));
    let is_word =
        text.split(' ').next().is_some_and(|word| word.bytes().all(|b| b.is_ascii_alphabetic()));
    if let Some(first) = sentence.get_mut(..1).filter(|_| is_word) {
        first.make_ascii_uppercase();
    }
    sentence
}
