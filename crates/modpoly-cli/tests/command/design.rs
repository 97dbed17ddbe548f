//! Models, searches, lists, descriptions, and work that is kept and shared.

use std::fs;

use super::{answer, modpoly, printed, text};

const P256: &str = "--mod 2^256-2^224+2^192+2^96-1 \
    --curve -3,0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b";

fn order(curve: &str) -> Option<u64> {
    text(modpoly(&format!("count --mod 1019 {curve}")).output().unwrap().stdout).trim().parse().ok()
}

#[test]
fn a_search_finds_the_first_curve_that_a_loop_of_counts_finds() {
    let is_multiple = |n: u64, h: u64| n.is_multiple_of(h) && ff_ext::is_prime_u64(n / h);
    for (family, start, step, h, k) in
        [("montgomery", 3, 1, 4, 4), ("montgomery", 6, 4, 8, 8), ("edwards 1", -1, -1, 4, 4)]
    {
        let model = |n: i64| match family {
            "montgomery" => format!("montgomery {}", n.rem_euclid(1019)),
            _ => format!("{family},{}", n.rem_euclid(1019)),
        };
        let fits = |n: &u64| is_multiple(*n, h) && is_multiple(2040 - n, k);
        let mut candidates = (0..1019).map(|i| model(start + i * step));
        let first =
            candidates.find_map(|model| Some((order(&format!("--{model}")).filter(fits)?, model)));
        let search =
            format!("search --mod 1019 --{family} --from {start} --step {step} --cofactor {h}");
        let found =
            text(modpoly(&format!("{search} --twist-cofactor {k}")).output().unwrap().stdout);
        let expected = first.map(|(n, model)| format!("modulus 1019\n{model}\norder {n}\n"));
        assert_eq!(found, expected.unwrap_or_default(), "{search}");
    }
}

#[test]
fn the_recipes_of_the_manual() {
    let search =
        "search --mod 2^255-19 --montgomery --from 486642 --step 4 --cofactor 8 --twist-cofactor 4";
    assert_eq!(answer(search).lines().nth(1), Some("montgomery 486662"));

    let audit = answer(&format!("describe {P256} --effort 15 --factors 1428624589419343516204097"));
    let n = "115792089210356248762697446949407573529996955224135760342422259061068512044369";
    for line in [
        &format!("order-factors {n}\n"),
        "\ndiscriminant -455213823400003756884736869668539463648899917731097708475249543966132856781915\n",
        "twist-factors 3 * 5 * 13 * 179 * ",
    ] {
        assert!(audit.contains(line), "{audit}");
    }

    // The coefficients are those of RFC 9380, section 8.7.
    let (field, a) = (
        "--mod 2^256-2^32-977",
        "0x3f8731abdd661adca08a5558f0f5d272e953d363cb6f0e5d405447c01a444533",
    );
    let a = ff_ext::UBig::from_str_radix(&a[2..], 16).unwrap();
    assert!(
        answer(&format!("isogeny 3 {field} --curve 0,7 --rational"))
            .contains(&format!("{a}, 1771]"))
    );

    let order = "0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141";
    assert!(answer(&format!("cm --mod {order} --order 2^256-2^32-977")).contains("curve 0,7\n"));
}

#[test]
fn a_list_is_read_as_people_save_it_and_a_bad_line_loses_no_other() {
    let directory = tempfile::tempdir().unwrap();
    let counted = |flags: &str, content: &str| {
        fs::write(directory.path().join("list"), content).unwrap();
        let mut command = modpoly(&format!("count --input list{flags}"));
        command.current_dir(&directory).output().unwrap()
    };
    let expected =
        answer("count --mod 1009 --curve 12,34") + &answer("count --mod 1009 --curve -3,16");
    for (flags, content) in [
        ("", "1009,12,34\n1009,-3,16\n"),
        ("", "\u{feff}p;a;b\r\n1009;12;34\r\n\r\n1009;-3;0x10"),
        ("", "b\tname\ta\tp\n34\tfirst\t12\t1009\n16\tsecond\t-3\t1009\n"),
        (" --mod 1009", "# two curves\r12 34 # the first\r-3 16\r"),
        (" --mod 1009", "[[12, 34],\n [0, 0, 0, -3, 16]]\n"),
        (" --mod 1009", "\"a4\",\"a6\"\n\"12\",\"34\"\n\"−3\",\"2^4\"\n"),
    ] {
        let output = counted(flags, content);
        assert_eq!(
            (output.status.code(), text(output.stdout)),
            (Some(0), expected.clone()),
            "{content}"
        );
    }
    let output = counted(
        "",
        "1009,12,34\n1009,0,0\n1000,1,1\n#N/A,1,1\n1009,(3),16\n1009,1.2E3,1\n1009,-3,16\n",
    );
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(text(output.stdout), expected.replacen('\n', &("\nerror".repeat(5) + "\n"), 1));
    let messages = text(output.stderr);
    assert!(messages.contains("line 2") && messages.contains("line 3"), "{messages}");
}

#[test]
fn shares_and_damage_leave_the_answer_and_a_foreign_job_is_refused() {
    for job in ["count --mod 2^127-1 --curve 12,34", "search --mod 2^61-1 --a4 -3 --twist"] {
        let (directory, expected) = (tempfile::tempdir().unwrap(), answer(job));
        let run = |rest: &str| {
            let mut command = modpoly(&format!("{job} --workdir .{rest}"));
            command.current_dir(&directory);
            command
        };
        for shard in [" --shard 2/3", " --shard 0/3"] {
            assert_eq!(printed(&mut run(shard)), "");
        }
        assert_eq!(printed(&mut run("")), expected);
        assert_eq!(printed(&mut run("")), expected);
        let foreign = run(" --mod 2^89-1").output().unwrap();
        assert_eq!((foreign.status.code(), foreign.stdout.len()), (Some(2), 0), "{job}");
        for entry in fs::read_dir(&directory).unwrap() {
            let path = entry.unwrap().path();
            let mut bytes = fs::read(&path).unwrap();
            let place = bytes.len() - 12;
            bytes[place] ^= 1;
            fs::write(path, bytes).unwrap();
        }
        let output = run("").output().unwrap();
        assert_eq!(text(output.stdout), expected);
        assert!(text(output.stderr).contains("damaged"), "{job}");
    }
}

#[test]
fn notes_of_version_1_are_read() {
    for (name, job) in [
        ("count", "count --mod 2^127-1 --curve 12,34"),
        ("search", "search --mod 2^61-1 --a4 -3 --twist"),
    ] {
        let directory = tempfile::tempdir().unwrap();
        for entry in
            fs::read_dir(format!("{}/tests/stored/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
        {
            let entry = entry.unwrap();
            fs::copy(entry.path(), directory.path().join(entry.file_name())).unwrap();
        }
        // A note that could not be read would draw a warning.
        assert_eq!(
            printed(modpoly(&format!("{job} --workdir .")).current_dir(&directory)),
            answer(job)
        );
    }
}
