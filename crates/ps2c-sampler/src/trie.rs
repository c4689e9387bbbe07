use ps2c_index::{Index, Occurrence};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::Error;

/// The root is no node's child or sibling, so its id also ends those lists.
const ROOT: u32 = 0;
/// When the weight left falls below this, weights are taken relative to the best pattern left.
const NEARLY_SPENT: f64 = 1e-100;

#[derive(Clone, Debug, Default)]
struct Node {
    /// Always a smaller id than the node's own.
    parent: u32,
    first_child: u32,
    next_sibling: u32,
    symbol: u8,
    /// q of the pattern that ends here, or 0 if none does.
    quality: f64,
}

/// Patterns with their qualities, stored by shared prefix.
#[derive(Clone, Debug)]
pub struct Trie {
    temperature: f64,
    nodes: Vec<Node>,
    /// The path of the last insertion, which sorted input mostly shares with the next.
    path: Vec<(u8, u32)>,
}

impl Trie {
    /// An empty trie. At `temperature` τ a pattern of quality q has weight q^(1/τ).
    pub fn new(temperature: f64) -> Result<Self, Error> {
        if !(temperature.is_finite() && temperature > 0.0) {
            return Err(Error::Temperature(temperature));
        }
        Ok(Self { temperature, nodes: vec![Node::default()], path: Vec::new() })
    }

    /// Adds a pattern, or replaces its quality. One whose quality is not a finite number above 0
    /// is never drawn.
    pub fn insert(&mut self, symbols: &[u8], quality: f64) {
        let shared = self.path.iter().zip(symbols).take_while(|(step, s)| step.0 == **s).count();
        self.path.truncate(shared);
        let mut node = self.path.last().map_or(ROOT, |step| step.1);
        for &symbol in &symbols[shared..] {
            node = self.child(node, symbol).unwrap_or_else(|| {
                let id = self.nodes.len() as u32;
                let first = &mut self.nodes[node as usize].first_child;
                let next_sibling = std::mem::replace(first, id);
                self.nodes.push(Node { parent: node, next_sibling, symbol, ..Node::default() });
                id
            });
            self.path.push((symbol, node));
        }
        let drawable = quality.is_finite() && quality > 0.0;
        self.nodes[node as usize].quality = if drawable { quality } else { 0.0 };
    }

    /// The total weight of the patterns that start with `prefix`: the weight of its last edge.
    pub fn weight(&self, prefix: &[u8]) -> f64 {
        let node = prefix.iter().try_fold(ROOT, |node, &symbol| self.child(node, symbol));
        node.map_or(0.0, |node| self.weights(1.0)[node as usize].total)
    }

    /// The highest quality of any pattern, or 0 if there is none.
    pub fn best_quality(&self) -> f64 {
        self.nodes.iter().fold(0.0, |best, node| node.quality.max(best))
    }

    /// Draws every pattern once, in a random order that `seed` fixes. Each draw picks among the
    /// patterns left in proportion to their weights.
    pub fn into_draws(self, seed: u64) -> Draws {
        Draws { trie: self, weights: Vec::new(), random: Xoshiro256PlusPlus::seed_from_u64(seed) }
    }

    fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        let listed = |id: u32| (id != ROOT).then_some(id);
        let first = listed(self.nodes[node as usize].first_child);
        std::iter::successors(first, move |&id| listed(self.nodes[id as usize].next_sibling))
    }

    fn child(&self, node: u32, symbol: u8) -> Option<u32> {
        self.children(node).find(|&child| self.nodes[child as usize].symbol == symbol)
    }

    /// Each node's weights, with qualities measured in `unit`s.
    fn weights(&self, unit: f64) -> Vec<Weight> {
        let exponent = self.temperature.recip();
        let mut weights = vec![Weight::default(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if node.quality > 0.0 {
                let q = node.quality / unit;
                // Both presets square, which is much cheaper than a general power.
                weights[id].own = if exponent == 2.0 { q * q } else { q.powf(exponent) };
                weights[id].total += weights[id].own;
            }
            if id != ROOT as usize {
                weights[node.parent as usize].total += weights[id].total;
            }
        }
        weights
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Weight {
    /// Of the pattern that ends at the node.
    own: f64,
    /// Of that pattern and all below it.
    total: f64,
}

/// A drawn pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draw {
    /// Its symbols.
    pub symbols: Vec<u8>,
    /// Its quality q.
    pub quality: f64,
}

impl Draw {
    /// One of the pattern's occurrences in `index`, each equally likely, as `seed` decides. It is
    /// where a reverse lookup starts, and is `None` only if the pattern came from another index.
    pub fn random_occurrence(&self, index: &Index, seed: u64) -> Option<Occurrence> {
        let mut occurrences = index.find(&self.symbols)?.occurrences();
        let place = Xoshiro256PlusPlus::seed_from_u64(seed).random_range(0..occurrences.len());
        occurrences.nth(place)
    }
}

/// The draws from a [`Trie`], without replacement.
#[derive(Clone, Debug)]
pub struct Draws {
    trie: Trie,
    /// One for each node; empty before the first draw.
    weights: Vec<Weight>,
    random: Xoshiro256PlusPlus,
}

impl Draws {
    /// One turn of the roulette at `node`, whose own weight competes with its edges. `None` stops.
    fn spin(&mut self, node: u32) -> Option<u32> {
        let Weight { own, total } = self.weights[node as usize];
        let mut left = self.random.random::<f64>() * total - own;
        let mut choice = None;
        for child in self.trie.children(node) {
            let weight = self.weights[child as usize].total;
            if left >= 0.0 && weight > 0.0 {
                // If rounding leaves some over, it goes to the last edge with any weight.
                choice = Some(child);
                left -= weight;
            }
        }
        choice
    }

    fn remove(&mut self, mut node: u32) {
        self.trie.nodes[node as usize].quality = 0.0;
        self.weights[node as usize].own = 0.0;
        loop {
            // Summed afresh: subtracting a dominant weight would leave only rounding error.
            let below: f64 = self.trie.children(node).map(|c| self.weights[c as usize].total).sum();
            self.weights[node as usize].total = self.weights[node as usize].own + below;
            if node == ROOT {
                return;
            }
            node = self.trie.nodes[node as usize].parent;
        }
    }
}

impl Iterator for Draws {
    type Item = Draw;

    fn next(&mut self) -> Option<Draw> {
        if self.weights.first().is_none_or(|root| root.total < NEARLY_SPENT) {
            // The best pattern gets weight 1, so no temperature makes every weight underflow.
            let best = self.trie.best_quality();
            if best == 0.0 {
                return None;
            }
            self.weights = self.trie.weights(best);
        }
        let (mut node, mut symbols) = (ROOT, Vec::new());
        while let Some(child) = self.spin(node) {
            symbols.push(self.trie.nodes[child as usize].symbol);
            node = child;
        }
        let quality = self.trie.nodes[node as usize].quality;
        self.remove(node);
        Some(Draw { symbols, quality })
    }
}
