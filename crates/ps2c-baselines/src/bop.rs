//! Bag of Patterns (Lin, Khade and Li, 2012): the nearest histogram of SAX words.

use crate::Error;
use crate::bags::Vocabulary;
use crate::cancel::KeepGoing;
use crate::neighbours::{Distance, Neighbours, leave_one_out};
use crate::sax_search::{Setting, search};
use crate::series::Series;
use crate::training::Training;

#[derive(Clone, Debug)]
pub(crate) struct Bop {
    setting: Setting,
    vocabulary: Vocabulary,
    neighbours: Neighbours,
    classes: Vec<usize>,
}

impl Bop {
    pub(crate) fn fit(training: &Training, keep_going: KeepGoing) -> Result<Self, Error> {
        let setting = search(training, keep_going, |bags, needed| {
            leave_one_out(bags, Distance::Euclidean, training, needed, keep_going)
        })?;
        let bags = setting.bags(training, keep_going)?;
        Ok(Self {
            setting,
            neighbours: Neighbours::new(&bags, Distance::Euclidean),
            vocabulary: bags.into_vocabulary(),
            classes: training.classes.clone(),
        })
    }

    pub(crate) fn classify(&self, series: &Series) -> usize {
        let bag = self.setting.bag(series, &self.vocabulary);
        self.classes[self.neighbours.nearest(&bag, None, &mut Vec::new())]
    }
}
