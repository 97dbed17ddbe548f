use crate::{modpoly, text};

#[test]
fn bad_input_is_refused_in_two_lines_that_name_the_cause() {
    let brackets = format!("compute 5 --mod {}7{}", "(".repeat(10_000), ")".repeat(10_000));
    for (arguments, cause) in [
        ("compute", "<LEVEL>"),
        ("compute 0", "at least 1"),
        ("compute -5", "negative"),
        ("compute 1000000007", "limit of 125000"),
        ("compute 10^40", "limit of 125000"),
        ("compute 5 --mod 1", "at least 2"),
        ("compute 5 --mod 9^9^9", "limit"),
        (&brackets, "limit"),
        ("compute 5 --format xml", "sutherland"),
        ("compute 5 --threads 0", "--threads"),
        ("compute 5 --shard 0/2", "--workdir"),
        ("compute 5 --shard 2/2 --workdir unused", "no shard 2/2"),
        ("compute 6 --method crt", "6 is not prime"),
        ("compute 3 --invariant weber", "at least 5"),
        ("compute 5 --mod 91 --method direct", "91 is not prime"),
        ("compute 5 --mod 5 --method direct", "equals the level"),
        ("compute 5 --mod 53 --method direct", "S(53) = 5"),
        ("eval 5 --mod 419 --at 2 --method direct", "ordinary"),
        ("eval 5 --mod 13 --field i^2+1 --at 0", "reducible"),
        ("eval 5 --mod 15 --at 0 --roots", "15 is not prime"),
        ("eval 5 --mod 7 --at i", "--field"),
        ("eval 5 --at 0 --field i^2+1", "--mod"),
        ("eval 5 --at i", "--mod 431 --field 'i^2 + 1'"),
        ("eval 5 --at 1/0", "division by zero"),
        ("eval 5 --at 1/2 --mod 100", "denominator shares a factor"),
        ("eval 5 --at 1/2 --mod 0", "at least 2"),
        ("eval 5 --at 1/7 --mod 7 --roots", "denominator"),
        ("eval 5 --at Mod(3,101) --mod 7", "modulo 101, which clashes with the modulus 7"),
        ("eval 5 --at Mod(3,101)+Mod(1,7)", "Mod(a, m)"),
        ("eval 5 --at Mod(3,0)", "at least 2"),
        ("eval 5 --at 0 --format xml", "coeffs"),
        ("hilbert -5", "not a discriminant"),
        ("hilbert -10^30", "limit"),
        ("hilbert -10^12-3 --mod 101 --method complex", "limit"),
        ("hilbert -10^13-3", "limit"),
        ("hilbert -15 --invariant gamma2", "3 divides D"),
        ("hilbert -23 --invariant w5w7", "5 is inert"),
        ("hilbert -23 --invariant a71", "no class polynomials"),
        ("graph 5 --mod 5", "equals the level"),
        ("graph 2 --mod 2^127-1", "limit"),
        ("count --mod 7 --curve 0,0", "singular"),
        ("count --mod 7 --curve 1,2,3", "2 or 5"),
        ("isogeny 2 --mod 7 --curve 0,1 --order 11", "--order"),
        ("isogeny 1000003 --mod 1009 --curve 12,34", "degree 500001"),
        ("verify no-such-file", "no-such-file"),
        ("verify -", "no table"),
    ] {
        let output = modpoly(arguments).output().unwrap();
        let message = text(output.stderr);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{arguments}");
        assert!(message.contains(cause) && message.lines().count() <= 2, "{arguments}: {message}");
        assert!(message.len() < 400, "{message}");
    }
}

#[test]
fn an_unknown_instruction_set_is_refused() {
    let output = modpoly("compute 2").env("MODPOLY_SIMD", "mmx").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(text(output.stderr).contains("scalar, neon, avx2 or avx512"));
}
