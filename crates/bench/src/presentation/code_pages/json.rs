//! Codes as JSON: an array with one object on each line. A figure that is not exact is null, and
//! its bounds are under `ranges`.

use lrcsim_codec::{Code, Count, Figure, Recipe, Share};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::costs::{Costs, Mean, repair_by_portions};
use super::page::tally;
use super::{Found, Match, Named, Repair};

/// The largest members stay out of `Value`, which would take gigabytes for the longest codes.
#[derive(Serialize)]
struct Object<'a> {
    #[serde(flatten)]
    figures: Value,
    /// A code with sub-chunks has none.
    generator: Option<Vec<&'a [u8]>>,
    #[serde(serialize_with = "repair_sets")]
    repair_sets: &'a Code,
}

fn repair_sets<S: Serializer>(code: &&Code, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq((0..code.n()).map(|chunk| code.repair_set_helpers(chunk)))
}

pub fn as_json(codes: &[Named], profile: bool, repairs: &[Repair]) -> String {
    array(codes.iter().enumerate().map(|(place, named)| {
        let code = &named.code;
        let mut figures = parameters(named);
        merge(&mut figures, details(code));
        if profile {
            merge(&mut figures, failure_profile(code));
        }
        if let Some(repair) = repairs.get(place) {
            figures["repair"] = steps(repair, code);
        }
        let generator = (code.sub_chunks() == 1).then(|| code.generator().collect());
        Object { figures, generator, repair_sets: code }
    }))
}

pub fn found_as_json(found: &[Found]) -> String {
    array(found.iter().map(|found| {
        let mut figures = parameters(&found.named);
        figures["same_figures"] = json!(found.same_figures);
        figures
    }))
}

pub fn matches_as_json(searches: &[(&Named, Vec<Match>)]) -> String {
    array(searches.iter().flat_map(|(target, matches)| {
        matches.iter().map(|found| {
            let mut figures = parameters(&found.named);
            merge(&mut figures, json!({ "near": target.spec, "gap": found.gap }));
            figures
        })
    }))
}

fn array(objects: impl Iterator<Item = impl Serialize>) -> String {
    let lines: Vec<_> = objects
        .map(|object| serde_json::to_string(&object).expect("all keys are strings"))
        .collect();
    format!("[\n{}\n]\n", lines.join(",\n"))
}

fn merge(object: &mut Value, more: Value) {
    if let (Value::Object(object), Value::Object(more)) = (object, more) {
        object.extend(more);
    }
}

fn range(figure: Figure) -> [usize; 2] {
    [figure.at_least(), figure.at_most()]
}

fn parameters(Named { spec, code }: &Named) -> Value {
    let costs = Costs::of(code);
    json!({
        "code": spec,
        "q": code.q(),
        "modulus": code.modulus(),
        "n": code.n(),
        "k": code.k(),
        "d": code.distance().exact(),
        "locality": code.locality().and_then(Figure::exact),
        "availability": code.availability().exact(),
        "overhead": code.overhead(),
        "reads_per_repair": costs.reads.and_then(Mean::exact),
        "reads_per_data_repair": costs.data_reads.and_then(Mean::exact),
        "reads_times_overhead": costs.reads_per_user_chunk.and_then(Mean::exact),
        "parities_per_update": costs.mean_update(),
        "sub_chunks": code.sub_chunks(),
        "ranges": {
            "d": range(code.distance()),
            "locality": code.locality().map(range),
            "availability": range(code.availability()),
            "reads_per_repair": costs.reads.map(|reads| [reads.at_least, reads.at_most]),
        },
    })
}

fn details(code: &Code) -> Value {
    let chunks = 0..code.n();
    let weights = |counts: &[Count]| counts.iter().map(Count::to_string).collect::<Vec<_>>();
    let bound = |bound: lrcsim_codec::Bound| json!({ "name": bound.kind.to_string(), "limit": bound.limit.to_string(), "met": bound.met });
    let function = code.boolean_function().map(|function| {
        json!({
            "walsh_spectrum": tally(function.walsh_spectrum()),
            "autocorrelation_spectrum": tally(function.autocorrelation_spectrum()),
            "pairs_by_theorem": function.pairs_by_theorem(),
        })
    });
    json!({
        "data_chunks": code.data_chunks(),
        "chunk_locality": Vec::from_iter(chunks.clone().map(|chunk| code.chunk_locality(chunk).and_then(Figure::exact))),
        "chunk_availability": Vec::from_iter(chunks.map(|chunk| code.chunk_availability(chunk).exact())),
        "weight_distribution": code.weight_distribution().map(weights),
        "bounds": Vec::from_iter(code.bounds().into_iter().map(bound)),
        "boolean_function": function,
        "sub_chunk_repairs": Option::<Vec<_>>::from_iter((0..code.n()).map(|chunk| Some(recipe(&repair_by_portions(code, chunk)?, code)))),
    })
}

fn failure_profile(code: &Code) -> Value {
    let shares = |shares: &[Share]| {
        let share = |share: &Share| json!({ "value": share.value(), "exact": share.is_exact(), "interval": share.interval() });
        Vec::from_iter(shares.iter().map(share))
    };
    json!({
        "fatal_patterns": Vec::from_iter(code.failure_profile().iter().map(|share| share.count().map(Count::to_string))),
        "fatal_share": shares(code.failure_profile()),
        "local_repair_share": shares(code.local_repair_profile()),
        "parallel_share": shares(code.parallel_repair_profile()),
        "sequential_share": shares(code.sequential_repair_profile()),
    })
}

fn recipe(recipe: &Recipe, code: &Code) -> Value {
    let mut object = json!({ "rebuilds": recipe.wanted(), "helpers": recipe.helpers(), "coefficients": Vec::from_iter(recipe.coefficients()) });
    if code.sub_chunks() > 1 {
        let runs = recipe.portion().ranges(code.sub_chunks()).map(|run| [run.start, run.end]);
        merge(&mut object, json!({ "coefficients": null, "runs": Vec::from_iter(runs) }));
    }
    object
}

fn steps(repair: &Repair, code: &Code) -> Value {
    let reads = repair.reads();
    let step = |step: &super::steps::Step| {
        let mut object = recipe(&step.recipe, code);
        object["local"] = step.local.into();
        object
    };
    json!({
        "lost": repair.lost,
        "rank": repair.rank,
        "decodable": repair.rank == code.k(),
        "beyond_repair": repair.beyond_repair,
        "steps": Vec::from_iter(repair.steps.iter().map(step)),
        "reads": if reads.fract() == 0.0 { json!(reads as u64) } else { json!(reads) },
        "joint": recipe(&repair.joint, code),
    })
}
