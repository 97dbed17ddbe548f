use super::{geometry::distance, *};

#[test]
fn drawings_are_symmetric_and_nothing_touches_a_label() {
    for (level, prime) in [(2, 431), (3, 2), (7, 11), (2, 37)] {
        let mut drawing = Drawing::new(&IsogenyGraph::new(level, prime).unwrap());
        arrange::arrange(&mut drawing);
        for (index, node) in drawing.nodes.iter().enumerate() {
            assert_eq!(drawing.nodes[node.mirror].centre, node.centre.mirrored());
            for other in &drawing.nodes[..index] {
                assert!(distance(node.spine(), other.spine()) > 2.0 * RADIUS + 20.0);
            }
            for line in drawing.lines.iter().filter(|line| !line.ends.contains(&index)) {
                assert_eq!(
                    line.path.intrusion(node.spine(), RADIUS + 3.0),
                    0.0,
                    "{level}, {prime}"
                );
            }
        }
    }
}

#[test]
fn lines_read_as_the_legend_says_give_back_the_matrix() {
    for (level, prime) in [(2, 431), (3, 23), (13, 47), (5, 3)] {
        let graph = IsogenyGraph::new(level, prime).unwrap();
        let drawing = Drawing::new(&graph);
        for (from, node) in drawing.nodes.iter().enumerate() {
            let edges = node.lines.iter().map(|&line| {
                let (ends, strands) = (drawing.lines[line].ends, drawing.lines[line].strands);
                let to = ends[0] + ends[1] - from;
                (to, if to == from { strands } else { strands * graph.automorphisms(from) / 2 })
            });
            assert!(edges.eq(graph.neighbours(from)));
        }
    }
}

/// The lines and the labels of a picture, read back from its text: points along each line, and the
/// segment in the middle of each label.
fn shapes(svg: &str) -> (Vec<Vec<Point>>, Vec<[Point; 2]>) {
    let numbers = |text: &str| -> Vec<f64> {
        text.split(['"', ' ', 'M', 'C', 'L']).filter_map(|word| word.parse().ok()).collect()
    };
    let (mut lines, mut labels) = (Vec::new(), Vec::new());
    for tag in svg.split_once("<g fill=").unwrap().1.lines() {
        if tag.starts_with("<path") && !tag.contains("h16") {
            let path = tag.split('"').nth(1).unwrap();
            let points: Vec<_> = numbers(path).chunks(2).map(|xy| point(xy[0], xy[1])).collect();
            lines.push(if path.contains('C') {
                let curve = Curve(points.try_into().unwrap());
                (0..=64).map(|k| curve.at(f64::from(k) / 64.0)).collect()
            } else {
                points
            });
        } else if tag.starts_with("<rect") && tag.contains("stroke") {
            let [x, y, width, ..] = numbers(tag)[..] else { panic!("{tag}") };
            labels.push([x + RADIUS, x + width - RADIUS].map(|x| point(x, y + RADIUS)));
        }
    }
    (lines, labels)
}

#[test]
fn no_line_runs_behind_a_label_that_it_does_not_join() {
    let mut detours = 0;
    for (level, prime) in [(2, 1009), (1, 101), (13, 131)] {
        let (graph, mut svg) = (IsogenyGraph::new(level, prime).unwrap(), Vec::new());
        write(&graph, &mut svg).unwrap();
        let (lines, labels) = shapes(str::from_utf8(&svg).unwrap());
        let strands =
            Drawing::new(&graph).lines.iter().map(|line| drawn(line.strands)).sum::<u32>();
        assert_eq!((lines.len(), labels.len()), (strands as usize, graph.vertex_count()));
        for line in &lines {
            let ends = [line[0], line[line.len() - 1]];
            let joins = |label| ends.iter().any(|end| end.squared_distance(label) < 1.0);
            for &label in labels.iter().filter(|&&label| !joins(label)) {
                let clear = |pair: &[Point]| distance([pair[0], pair[1]], label) > RADIUS + 1.0;
                assert!(line.windows(2).all(clear), "level {level}, p = {prime}: {ends:?}");
            }
        }
        detours += lines.iter().filter(|line| line.len() != 65).count();
    }
    assert!(detours > 0);
}

#[test]
fn a_detour_clears_two_labels_at_the_least_gap() {
    let node = |y| Node {
        label: String::new(),
        extent: 30.0,
        centre: point(0.0, y),
        mirror: 0,
        lines: Vec::new(),
    };
    let labels = [&node(0.0), &node(2.0 * RADIUS + 24.0)];
    for (clearance, shift) in LANES.into_iter().flat_map(|lane| (0..10).map(move |k| (lane, k))) {
        let curve =
            Curve([-100.0, 0.0, 100.0, 200.0].map(|y| point(3.0, y + f64::from(shift) / 2.0)));
        for pair in detour::detour(&curve, &labels, clearance).unwrap().windows(2) {
            assert!(
                labels
                    .iter()
                    .all(|label| distance([pair[0], pair[1]], label.spine()) > RADIUS + 1.0)
            );
        }
    }
}
