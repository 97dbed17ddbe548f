#![doc = include_str!("../README.md")]

// The floors, lowest first. Each may use only those before it; see `docs/architecture.md`.

mod function;

mod ground;

mod polynomial;

mod algebra;

mod volcano;

mod lift;

mod check;

mod class;

mod method;

mod job;

mod cm;

mod uses;

pub use dashu_ratio::{self, RBig};
pub use ec_weierstrass;
#[cfg(feature = "serde")]
pub use ff_ext::serde;
pub use ff_ext::{
    self, ErrorKind, IBig, UBig,
    control::{CancelToken, Control, Progress},
    dashu_int,
};
pub use function::Invariant;
pub use ground::{Error, Method, limits};
pub use isogeny_torsion;
pub use job::{Fibre, Job, compute};
pub use method::direct::supersingular;
pub use polynomial::{
    Derivative, JRelation, ModularPolynomial, Partials, Prepared, rational_roots,
};
pub use uses::io;
#[cfg(feature = "_tune")]
#[doc(hidden)]
pub use uses::tune;
pub use uses::{
    graph,
    hilbert::{
        ClassMethod, ClassPolynomial, class_discriminant, cm_discriminant, hilbert,
        hilbert_class_polynomial, hilbert_class_polynomial_mod,
    },
    verify::{Verdict, Verifier, verify},
};

/// For the crates above this one, and no part of the API.
#[doc(hidden)]
pub mod __shared {
    pub use crate::{
        cm::Tower,
        ground::{
            memory::{require as require_memory, room as memory_room},
            parallel::try_map,
            request::{Settings, install},
        },
        job::subgroups::{Domain, Subgroups},
        lift::notes::{Notes, check_share},
        uses::{graph::svg::page as svg, hilbert::Factor as ClassFactor, io::input::with_text},
        volcano::{Graph, Slopes},
    };
}
