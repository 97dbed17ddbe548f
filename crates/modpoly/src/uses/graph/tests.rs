use super::*;

fn graph(level: u64, prime: u64) -> IsogenyGraph {
    IsogenyGraph::new(level, prime).unwrap()
}

fn text(graph: &IsogenyGraph, format: Format) -> String {
    let mut out = Vec::new();
    graph.write(&mut out, format).unwrap();
    String::from_utf8(out).unwrap()
}

/// The traces of B, B² and B³.
fn traces(graph: &IsogenyGraph) -> [u64; 3] {
    let entry = |from, to| u64::from(graph.multiplicity(from, to));
    let mut traces = [0; 3];
    for a in 0..graph.vertex_count() {
        traces[0] += entry(a, a);
        for (b, _) in graph.neighbours(a) {
            traces[1] += entry(a, b) * entry(b, a);
            for (c, _) in graph.neighbours(b) {
                traces[2] += entry(a, b) * entry(b, c) * entry(c, a);
            }
        }
    }
    traces
}

#[test]
fn traces_are_those_of_the_hecke_operator_in_pari() {
    for (prime, level, expected) in [
        (1009, 5, [4, 520, 208]),
        (431, 2, [2, 118, 20]),
        (431, 3, [6, 164, 84]),
        (11, 2, [1, 13, 19]),
        (11, 13, [18, 212, 2808]),
        (23, 3, [4, 26, 64]),
        (37, 41, [24, 1926, 72630]),
        (47, 7, [12, 94, 528]),
        (101, 53, [44, 3488, 156992]),
        (2003, 3, [2, 680, 32]),
        (2003, 11, [10, 2164, 1684]),
        (11, 10007, [10026, 100160388, 1002401926344]),
        (83, 1009, [984, 1026040, 1030297596]),
    ] {
        assert_eq!(traces(&graph(level, prime)), expected, "p = {prime}, level {level}");
    }
    assert_eq!(graph(5, 1009).vertex_count(), 84);
}

#[test]
fn one_vertex_has_only_loops() {
    for (prime, j, automorphisms) in
        [(2, "0", 24), (3, "0", 12), (5, "0", 6), (7, "6", 4), (13, "5", 2)]
    {
        for level in [2, 3, 5, 100_003].into_iter().filter(|&level| level != prime) {
            let graph = graph(level, prime);
            assert_eq!((graph.label(0).as_str(), graph.automorphisms(0)), (j, automorphisms));
            assert_eq!(text(&graph, Format::Brandt), format!("{}\n", level + 1));
        }
    }
}

#[test]
fn every_small_graph_has_eichlers_mass_and_trace_and_is_symmetric_under_conjugation() {
    for prime in (5..300).chain([15073, 18313]).filter(|&prime| is_prime_u64(prime)) {
        for level in [2, 3, 7].into_iter().filter(|&level| level != prime) {
            let graph = graph(level, prime);
            let vertices = 0..graph.vertex_count();
            let mass: u32 = vertices.clone().map(|vertex| 24 / graph.automorphisms(vertex)).sum();
            assert_eq!(u64::from(mass), prime - 1);
            assert_eq!(traces(&graph)[0], hecke::trace(level, prime), "p = {prime}, level {level}");
            for from in vertices {
                for (to, count) in graph.neighbours(from) {
                    assert_eq!(
                        graph.multiplicity(graph.conjugate(from), graph.conjugate(to)),
                        count
                    );
                }
            }
        }
    }
}

#[test]
fn the_three_ways_to_the_edges_agree() {
    let control = Control::default();
    for (level, prime) in [(7, 11), (13, 11), (29, 17), (17, 37), (31, 71), (37, 107), (41, 109)] {
        let graph = graph(level, prime);
        let walk = Walk::new(graph.field(), &control);
        let among = |level| walk.among(level, &graph.vertices);
        assert_eq!(walk.search(level).unwrap(), (graph.vertices.clone(), graph.edges.clone()));
        assert_eq!(among(level).unwrap(), graph.edges);
        assert_eq!(
            hecke::brandt_matrix(level, prime, &among, &control).unwrap(),
            Some(graph.edges.clone())
        );
    }
}

#[test]
fn vertices_are_found_by_their_j_invariants() {
    let graph = graph(2, 431);
    let vertex = |text| graph.vertex(&graph.field().parse(text).unwrap());
    assert_eq!((vertex("0"), vertex("1728"), vertex("1")), (Some(0), Some(1), None));
    assert_eq!(vertex("67*i + 304").map(|vertex| graph.conjugate(vertex)), vertex("-67*i + 304"));
    assert_eq!(graph.neighbours(0).collect::<Vec<_>>(), [(vertex("54000").unwrap(), 3)]);
}

#[test]
fn the_text_formats_hold_the_same_graph() {
    let graph = graph(3, 83);
    let json: serde_json::Value = serde_json::from_str(&text(&graph, Format::Json)).unwrap();
    assert_eq!((&json["version"], &json["level"]), (&1.into(), &3.into()));
    assert_eq!((&json["modulus"], &json["field"]), (&"83".into(), &"i^2 + 1".into()));
    let (matrix, dot) = (text(&graph, Format::Brandt), text(&graph, Format::Dot));
    assert_eq!(matrix.lines().count(), 8);
    for (from, line) in matrix.lines().enumerate() {
        let row: Vec<u32> = line.split(' ').map(|entry| entry.parse().unwrap()).collect();
        assert_eq!(row, (0..8).map(|to| graph.multiplicity(from, to)).collect::<Vec<_>>());
        let vertex = &json["vertices"][from];
        assert_eq!(vertex["j"], graph.label(from));
        assert_eq!(
            vertex["neighbours"],
            serde_json::json!(graph.neighbours(from).collect::<Vec<_>>())
        );
        for (to, &count) in row.iter().enumerate() {
            let label = if count > 1 { format!(" [label={count}]") } else { String::new() };
            assert_eq!(dot.contains(&format!(" {from} -> {to}{label};")), count > 0);
        }
    }
}

#[test]
fn bad_requests_name_their_cause() {
    for (level, prime, cause) in [
        (0, 11, "level 0 is not prime"),
        (4, 11, "level 4 is not prime"),
        (2, 1, "modulus 1 is not prime"),
        (2, 91, "modulus 91 is not prime"),
        (5, 5, "equals the level"),
        (1_000_000_007, 11, "limit of 125000"),
        (2, (1 << 61) - 1, "limit of 4294967295"),
        (100_003, 4_294_967_291, "memory"),
    ] {
        let error = IsogenyGraph::new(level, prime).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let refusal = |format: Format, level, prime: u64| format.check(level, prime).err();
    assert!(
        refusal(Format::Brandt, 2, 1_000_003).is_some()
            && refusal(Format::Json, 2, 1_000_003).is_none()
    );
    assert!(refusal(Format::Svg, 2, 10007).is_some() && refusal(Format::Svg, 101, 1009).is_some());
    assert!("png".parse::<Format>().is_err());
    assert!(matches!(graph(2, 11).write(&mut [0u8; 3][..], Format::Brandt), Err(Error::Io(_))));
}

#[test]
fn level_one_is_the_identity_in_every_format() {
    assert_eq!(text(&graph(1, 2), Format::Brandt), "1\n");
    assert_eq!(text(&graph(1, 11), Format::Brandt), "1 0\n0 1\n");
    let identity = graph(1, 37);
    assert_eq!(identity.vertices, graph(2, 37).vertices);
    assert_eq!(text(&identity, Format::Brandt), "1 0 0\n0 1 0\n0 0 1\n");
    assert!(text(&identity, Format::Dot).ends_with("];\n  0 -> 0;\n  1 -> 1;\n  2 -> 2;\n}\n"));
    assert!(text(&identity, Format::Json).contains(r#""conjugate": 1, "neighbours": [[2, 1]]"#));
    assert!(text(&identity, Format::Svg).contains("each with the identity"));
}

#[test]
fn formats_are_named_in_any_letter_case() {
    use Format::{Brandt, Dot, Json, Svg};
    let names = ["Brandt", "DOT", "gv", "GraphViz", "SVG", "Json"];
    assert_eq!(
        names.map(|name| name.parse::<Format>().unwrap()),
        [Brandt, Dot, Dot, Dot, Svg, Json]
    );
}
