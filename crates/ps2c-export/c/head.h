/* ---- The head: the classifier or regressor on the features ---- */

/* Leaves the scores of the job's series in work->scores. */
static inline void ps2c_score(const ps2c_job *job) {
    ps2c_work *work = job->work;
    memset(work->scores, 0, sizeof work->scores);
#if PS2C_SKETCH
    memset(work->sketch, 0, sizeof work->sketch);
#endif
#if PS2C_STATISTICS
    ps2c_statistics(job);
#endif
    work->source = work->frame = (uint32_t)-1;
    ps2c_features(job);
#if PS2C_TREES
    for (uint32_t tree = 0; tree < PS2C_TREES; tree++) {
        const ps2c_node *node = &ps2c_nodes[ps2c_roots[tree]];
        while (node->feature < PS2C_TREE_FEATURES) {
            node = work->features[node->feature] <= node->threshold ? node + 1 : &ps2c_nodes[node->link];
        }
        for (uint32_t k = node->link; k < node->link + node->feature - PS2C_TREE_FEATURES; k++) {
            work->scores[ps2c_votes[k].label] += ps2c_votes[k].share;
        }
    }
#endif
#if PS2C_LINEAR
    for (int c = 0; c < PS2C_SCORES; c++) work->scores[c] += ps2c_intercepts[c];
#endif
}

#if PS2C_ESTIMATES
static inline int ps2c_decide(const float *scores, float *value) {
    *value = (float)ps2c_within(PS2C_TARGET_MEAN + PS2C_TARGET_DEVIATION * (double)scores[0], (double)FLT_MAX);
    return 0;
}

/* Half the width of the prediction interval about a predicted value, or 0 if none was exported. */
static inline float ps2c_half_range(float value) {
    uint32_t bin = 0;
    while (bin + 1 < PS2C_INTERVAL_BINS && ps2c_interval_edges[bin] < value) bin++;
    return ps2c_interval_margins[bin];
}
#else
static inline int ps2c_likeliest(const float *scores) {
    int best = 0;
    for (int c = 1; c < PS2C_CLASSES; c++) if (scores[c] > scores[best]) best = c;
    return best;
}

/* Scales the values so that they add up to `sum`. */
static inline void ps2c_share(float *weights, float sum) {
    float total = 0;
    for (int c = 0; c < PS2C_CLASSES; c++) total += weights[c];
    for (int c = 0; c < PS2C_CLASSES; c++) weights[c] = weights[c] / total * sum;
}

/* Turns the scores into probabilities, and returns the first class with the highest. */
static inline int ps2c_decide(const float *scores, float *probabilities) {
    const int best = ps2c_likeliest(scores);
    for (int c = 0; c < PS2C_CLASSES; c++) {
#if !PS2C_LINEAR
        probabilities[c] = scores[c];
#else
        probabilities[c] = expf(PS2C_TEMPERATURE * (scores[c] - scores[best]));
#endif
    }
    ps2c_share(probabilities, 1);
    return best;
}
#endif
