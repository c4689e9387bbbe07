//! Fits each head to three noisy clusters, scores it on new rows and prints the tree's rules.

#![expect(clippy::print_stdout)]

use ndarray::Array2;
use ps2c_learn::{Error, ExtraTreesParams, Node, RidgeParams, Tree, TreeParams};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const CLASSES: usize = 3;

type Probabilities<'a> = &'a dyn Fn(&[f32]) -> Result<Vec<f64>, Error>;

/// Twenty features of noise, of which feature c is raised in class c.
fn clusters(rows: usize, seed: u64) -> (Array2<f32>, Vec<usize>) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let labels: Vec<usize> = (0..rows).map(|row| row % CLASSES).collect();
    let value = |(row, feature)| rng.random::<f32>() + 0.7 * f32::from(feature == labels[row]);
    (Array2::from_shape_fn((rows, 20), value), labels)
}

fn print_rules(tree: &Tree, index: usize, indent: usize) {
    if let Node::Split { feature, threshold, left, right } = tree.node(index) {
        println!("{:indent$}if feature {feature} <= {threshold:.2}", "");
        print_rules(tree, left, indent + 2);
        println!("{:indent$}else", "");
        print_rules(tree, right, indent + 2);
    } else {
        println!("{:indent$}(class, rows): {:?}", "", tree.leaf_counts(index).collect::<Vec<_>>());
    }
}

fn main() -> Result<(), Error> {
    let ((x, labels), (test, truth)) = (clusters(300, 0), clusters(300, 1));
    let ridge = RidgeParams::new().fit(x.view(), &labels, CLASSES)?;
    let forest = ExtraTreesParams::new().trees(200).fit(x.view(), &labels, CLASSES)?;
    let tree = TreeParams::new().max_depth(2).fit(x.view(), &labels, CLASSES)?;

    let report = |name: &str, probabilities: Probabilities| {
        let mut right = 0;
        for (row, &class) in test.rows().into_iter().zip(&truth) {
            let p = probabilities(&row.to_vec())?;
            right += usize::from(p.iter().all(|&other| other <= p[class]));
        }
        println!("{name}: {right} of {} right", truth.len());
        Ok::<_, Error>(())
    };
    report("ridge", &|row| ridge.probabilities(row))?;
    report("extra trees", &|row| forest.probabilities(row))?;
    report("tree", &|row| tree.probabilities(row))?;
    print_rules(&tree.trees()[0], 0, 2);
    Ok(())
}
