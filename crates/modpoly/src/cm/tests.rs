//! Both methods against each other.
