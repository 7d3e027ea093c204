//! `--shard` and `merge`.

use crate::{Desk, SMALL};

#[test]
fn merged_shards_are_one_run_byte_for_byte() {
    // With one trial there are more shards than trials, so one of them is empty.
    for trials in [1, 7] {
        let desk = Desk::with(SMALL);
        let table = desk.run(&format!("--trials {trials} --events --out whole"));
        for shard in 0..5 {
            desk.run(&format!("--trials {trials} --events --shard {shard}/5 --out {shard}"));
        }
        let merged = desk.ok("merge 3 0 4 2 1 --no-plots --out merged");
        desk.assert_same("whole", "merged");
        assert_eq!(merged.replace("merged", "whole"), table);
    }
}

#[test]
fn merge_names_every_shard_that_is_wrong() {
    let desk = Desk::with(SMALL);
    for (folder, arguments) in [
        ("a", "--shard 0/4"),
        ("again", "--shard 0/4"),
        ("cut", "--shard 1/4"),
        ("seeded", "--shard 2/4 --seed 2"),
        ("halves", "--shard 1/2"),
        ("eventful", "--shard 2/4 --events"),
        ("rebuilt", "--shard 3/4"),
        ("whole", ""),
    ] {
        desk.run(&format!("--out {folder} {arguments}"));
    }
    desk.write("cut/journal/trials.bin", "");
    desk.write(
        "rebuilt/journal/plan.json",
        desk.read("rebuilt/journal/plan.json").replace('+', "+0"),
    );
    desk.refused(
        "merge seeded a again cut halves eventful rebuilt whole nowhere --out merged",
        &[
            "shard 0/4 is repeated: a and again",
            "shard 1/4 in cut is unfinished: 0 of 6",
            "seeded is foreign: it holds results of `small` with seed 2",
            "halves is foreign",
            "eventful is foreign",
            "rebuilt is foreign",
            "whole is not a shard",
            "nowhere does not exist",
            "shard 2/4 is missing",
            "shard 3/4 is missing",
        ],
    );
    assert!(!desk.path("merged").exists());
    desk.refused("merge a cut --out a --force", &["one of the shards"]);
}

#[test]
fn shards_get_folders_of_their_own_by_default() {
    let desk = Desk::with(SMALL);
    desk.run("--shard 0/2");
    desk.run("--shard 1/2");
    desk.ok("merge results/small-shard-0-of-2 results/small-shard-1-of-2 --no-plots --out results/small");
    assert_eq!(desk.rows("results/small/trials.csv").len(), 24);
}
