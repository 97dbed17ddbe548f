//! The volcanoes of one degree and one trace, for the walks of [`Slopes`].

use ff_ext::{GfElem, control::Control};
use modpoly::__shared::{Graph, Slopes};

use crate::{
    Error,
    frobenius::Frobenius,
    neighbours::{Neighbours, is_special},
};

pub(crate) struct Volcanoes<'a> {
    graph: &'a Neighbours,
    frobenius: &'a Frobenius,
    control: &'a Control,
}

pub(crate) fn slopes<'a>(
    graph: &'a Neighbours,
    frobenius: &'a Frobenius,
    control: &'a Control,
) -> Slopes<'a, Volcanoes<'a>> {
    Slopes {
        graph: Volcanoes { graph, frobenius, control },
        height: frobenius.at(&graph.level.into()).0,
        control,
    }
}

impl Graph for Volcanoes<'_> {
    type Vertex = GfElem;
    type Error = Error;

    fn neighbours(&self, j: &GfElem, previous: Option<&GfElem>) -> Result<Vec<GfElem>, Error> {
        self.graph.of(j, previous, self.control)
    }

    fn is_special(&self, j: &GfElem) -> bool {
        is_special(self.graph.field(), j)
    }

    fn has_one(&self, j: &GfElem) -> Result<bool, Error> {
        self.graph.has_one(j, self.control)
    }

    fn own_neighbours(&self, j: &GfElem) -> Result<Vec<GfElem>, Error> {
        self.frobenius.keep_own(self.graph.field(), j, self.neighbours(j, None)?, self.control)
    }
}
