//! Specs: spelling, errors, limits, and that their meaning never changes.

use proptest::prelude::*;

use crate::*;

fn error(spec: &str) -> String {
    Code::from_spec(spec).expect_err(spec).to_string()
}

#[test]
fn case_spaces_and_key_order_do_not_matter() {
    for spec in [
        " Azure-LRC : K = 6, Local=2 ,GLOBAL=2, ",
        "azure_lrc:global=2,local=2,k=6",
        "azure lrc:k=6,\tlocal=2,global=2",
    ] {
        assert!(
            code(spec).generator().eq(code("azure-lrc:k=6,local=2,global=2").generator()),
            "{spec}"
        );
    }
}

#[test]
fn m_is_another_word_for_parity() {
    assert_eq!("RS:k=4,M=2".parse::<Spec>().unwrap().to_string(), "rs:k=4,parity=2");
}

#[test]
fn a_file_name_keeps_its_case_spaces_and_commas() {
    let spec: Spec = "MATRIX: Checks = My Codes/H=1.csv , Q=7".parse().unwrap();
    assert_eq!(spec.file(), Some("My Codes/H=1.csv"));
    let moved: Spec = spec.with_file(r"C:\a,b.csv").to_string().parse().unwrap();
    assert_eq!((moved.file(), moved.family()), (Some(r"C:\a,b.csv"), "matrix"));
    assert_eq!("bent:m=6".parse::<Spec>().unwrap().with_file("x").file(), None);
}

#[test]
fn errors_name_the_cause_and_the_fix() {
    let cases = [
        ("bnet:m=6", "did you mean `bent`?"),
        ("anticodes:m=5,s=3", "did you mean `anticode`?"),
        ("reed-solomon:k=1,parity=1", "did you mean `rs`?"),
        ("", "the families are bent, mm,"),
        ("rs:k=10,partiy=4", "did you mean `parity`?"),
        ("anticode-range:m=6,t=5", "the keys are m, s"),
        ("rs:10,4", "`10` is not key=value (example: rs:k=10,parity=4)"),
        ("rs:k=10", "`parity` is missing"),
        ("rs:k=1,k=2", "`k` is given twice"),
        ("rs:k=4,m=2,parity=2", "`m` is another word for it"),
        ("ceph-lrc:k=8,m=4,l=4", "l can be 3 or 6 or 12"),
        ("ceph-lrc:k=4,m=1,l=5", "always be zero"),
        ("clay:k=10,m=4,d=14", "`d` must be a whole number from 10 to 13"),
        ("clay:k=200,m=2", "2^101 sub-chunks, and the limit is 16384"),
        ("rs:k=,parity=2", "`k` has no value"),
        ("rs:k=0,parity=2", "from 1 to 256, not 0"),
        ("rs:k=-1,parity=2", "not -1"),
        ("bent:m=5", "must be even"),
        ("bent:m=6,weight=hgih", "low or high"),
        ("simplex:m=99999999999999999999", "from 2 to 12"),
        ("anticode:m=4,s=5", "from 2 to 4"),
        ("mm:s1=4,s2=2", "make s2 at least s1"),
        ("mm:s1=8,s2=8", "32640 chunks, and the limit is 4096"),
        ("d7:q=6", "not a prime power"),
        ("d7:q=257", "from 4 to 256"),
        ("d7:q=5,groups=9", "reached only 5 groups"),
        ("boolean:m=4", "exactly one of `anf` and `truth`"),
        ("boolean:m=4,anf=x1*x5", "from x1 to x4"),
        ("boolean:m=4,anf=x1*x2+1", "0 at 0"),
        ("boolean:m=4,anf=x1*x2", "spans only 3 of 4"),
        ("boolean:m=4,anf=x1+x1", "zero everywhere"),
        ("boolean:m=2,truth=0x1e", "more than the 4 bits"),
        ("boolean:m=2,truth=0110", "start with 0x"),
        ("matrix:q=2", "exactly one of `generator`, `checks` and `parity`"),
        ("codes/hamming.txt", "write matrix:generator=codes/hamming.txt"),
        ("xorbas:k=12", "takes no keys"),
        ("tamo-barg:n=14,k=8,r=6", "add q=239"),
        ("tamo-barg:n=16,k=8,r=4", "leave one of 16 chunks alone"),
        ("tamo-barg:n=15,k=13,r=4", "from 4 to 12"),
        ("optimal-cauchy:k=12,local=3,global=2", "must be even"),
        ("uniform-cauchy:k=8,local=4,global=4", "too few for 4 global"),
        ("matrix:generator=g.csv", "build_from_text"),
    ];
    for (spec, part) in cases {
        assert!(error(spec).contains(part), "{spec}: {}", error(spec));
    }
}

/// Stored chunks and published results depend on these. The sums were taken at the first release,
/// and guard against change; other tests show that the matrices are right.
#[test]
fn a_spec_gives_the_same_matrix_in_every_release() {
    let pinned = [
        ("bent:m=6", 0x22ab11dc),
        ("bent:m=6,weight=high", 0x9d29b534),
        ("mm:s1=3,s2=3,u=2,kernel=1", 0x95655a30),
        ("spread:m=6,s=3", 0xa4f0307a),
        ("boolean:m=4,truth=0x7888", 0x84008750),
        ("anticode:m=5,s=3", 0xabd98d22),
        ("anticode-range:m=6,s=5", 0x617b82e8),
        ("augmented-simplex:m=6", 0xdce23d09),
        ("subspace:m=5", 0x67ae6ad4),
        ("simplex:m=4", 0x8e409b3c),
        ("d7:q=256,groups=6", 0xdc607fac),
        ("d7:q=7", 0x4fffd526),
        ("d7:q=27,groups=9,seed=5", 0xdebefdb1),
        ("d7:q=32", 0x04d69fe0),
        ("rs:k=10,parity=4", 0xd5d6e1fc),
        ("azure-lrc:k=12,local=2,global=2", 0x0589031f),
        ("azure-lrc:k=14,local=3,global=3", 0x6ac8645a),
    ];
    let sum = |spec| {
        code(spec).generator().flatten().fold(0u32, |sum, &entry| {
            sum.wrapping_mul(16_777_619).wrapping_add(u32::from(entry) + 1)
        })
    };
    assert_eq!(pinned.map(|(spec, _)| (spec, sum(spec))), pinned);
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_text_panics_as_a_spec(text in "\\PC{0,30}|(boolean:m=3,(anf|truth)=|matrix:|rs:)[x0-9*+_=,\"é ]{0,12}") {
        if let Err(error) = Code::from_spec(&text) {
            prop_assert!(!error.to_string().is_empty());
        }
    }

    #[test]
    fn any_numbers_give_an_error_or_a_working_code(
        template in prop::sample::select(&[
            "bent:m=A", "mm:s1=A,s2=B,u=C,kernel=D", "spread:m=A,s=B", "anticode:m=A,s=B", "anticode-range:m=A,s=B", "augmented-simplex:m=A", "subspace:m=A",
            "simplex:m=A", "d7:q=A,groups=B,restarts=C", "replication:copies=A", "rs:k=A,parity=B", "azure-lrc:k=A,local=B,global=C", "boolean:m=A,truth=0xBCD0",
            "tamo-barg:n=A,k=B,r=C", "tamo-barg:n=1A,k=B,r=C,q=1D", "optimal-cauchy:k=A,local=B,global=C", "uniform-cauchy:k=A,local=B,global=C",
            "ceph-lrc:k=A,m=B,l=C", "clay:k=A,m=B", "clay:k=A,parity=B,d=C",
        ][..]),
        numbers in prop::array::uniform4(prop_oneof![9 => 0u64..6, 1 => Just(300), 1 => Just(u64::MAX)]),
    ) {
        let spec = ["A", "B", "C", "D"].iter().zip(numbers).fold(template.to_owned(), |spec, (name, number)| spec.replace(name, &number.to_string()));
        if let Ok(code) = Code::from_spec(&spec) {
            let survivors = (code.distance().at_least() - 1..code.n()).collect();
            prop_assert_eq!(code.join(&keeping(&code.split(b"data"), &survivors)), Ok(b"data".to_vec()));
        }
    }
}

#[test]
fn braces_give_every_combination_in_order() {
    let cases: [(&str, &[&str]); 7] = [
        ("bent:m=6", &["bent:m=6"]),
        ("bent:m={ 4, 8..12..4 }", &["bent:m=4", "bent:m=8", "bent:m=12"]),
        ("{bent,simplex}:m={4}", &["bent:m=4", "simplex:m=4"]),
        ("x:k={6,9},p={2..3}", &["x:k=6,p=2", "x:k=6,p=3", "x:k=9,p=2", "x:k=9,p=3"]),
        ("matrix:checks={../a,b}.txt", &["matrix:checks=../a.txt", "matrix:checks=b.txt"]),
        ("matrix:checks=h{1}.txt", &["matrix:checks=h{1}.txt"]),
        (
            "matrix:checks=\"{a,b}\",q={2,4}",
            &["matrix:checks=\"{a,b}\",q=2", "matrix:checks=\"{a,b}\",q=4"],
        ),
    ];
    for (text, specs) in cases {
        assert_eq!(Spec::expand(text).unwrap(), specs);
    }
}

#[test]
fn bad_braces_are_refused_by_cause() {
    for (text, cause) in [
        ("bent:m={4,6", "never closed"),
        ("bent:m=4,6}", "no `{` before"),
        ("bent:m={}", "empty"),
        ("bent:m={4,{6,8}}", "within braces"),
        ("bent:m={4,2..6}", "`4` stands twice"),
        ("bent:m={8..4}", "no range"),
        ("bent:m={4..8..0}", "no range"),
        ("rs:k={1..99999999999}", "limit of 1000"),
        ("rs:k={1..40},parity={1..40}", "limit of 1000"),
    ] {
        let error = Spec::expand(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}
