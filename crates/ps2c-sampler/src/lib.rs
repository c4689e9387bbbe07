//! Sampling of discriminative patterns from a weighted trie.
