//! A generalised suffix automaton that counts patterns per class.
