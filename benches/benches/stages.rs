//! Every stage and every preset under criterion. `cargo bench -p ps2c-benches -- index/` runs one.

use std::cell::LazyCell;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use ps2c_benches::{Size, prepare, workloads};
use ps2c_transform::SimdLevel;

const SIZE: Size = Size { series: 300, points: 500 };

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_secs(1))
        .configure_from_args();
    for name in workloads(&SimdLevel::available()) {
        let (stage, case) = name.split_once('/').expect("a name is stage/case");
        // Lazy, so that a filter also skips the preparation.
        let job = LazyCell::new(|| prepare(&name, SIZE).expect("the workload can be prepared"));
        criterion
            .benchmark_group(stage)
            .throughput(Throughput::Elements((SIZE.series * SIZE.points) as u64))
            .bench_function(case, |bencher| {
                let job = &*job;
                bencher.iter(|| job().expect("the workload runs"));
            });
    }
    criterion.final_summary();
}
