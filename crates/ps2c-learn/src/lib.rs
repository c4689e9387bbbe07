//! Classifiers for feature matrices: ridge, extra trees and a decision tree.
