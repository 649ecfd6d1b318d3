/* SPDX-License-Identifier: Apache-2.0
 *
 * The distance to each class's nearest prototype, after whitening.
 * Mirrors models/discriminant.py and models/mahalanobis.py.
 */
#include "emg_stages.h"

static void whiten(emg_real *out, const emg_real *features, const emg_gaussian_table *t, int k, int n)
{
    const emg_real *row = t->whiteners + k * (n * (n + 1) / 2);
    for (int i = 0; i < n; i++) out[i] = features[i] - t->centres[k * n + i];
    for (int i = 0; i < n; i++) {
        out[i] = dot(row, out + i, n - i);
        row += n - i;
    }
}

void emg_gaussian_assess(emg_decoder *d, const emg_real *features, emg_assessment *out)
{
    const emg_gaussian_table *t = &d->model->gaussian;
    const int n = d->model->classifier.columns, classes = d->model->classifier.classes;
    emg_real *whitened = d->scratch;
    for (int k = 0; k < classes; k++) {
        if (k == 0 || !t->shared) whiten(whitened, features, t, k, n);
        emg_real nearest = REAL(INFINITY);
        for (int level = 0; level < t->levels; level++) {
            const emg_real *prototype = t->prototypes + (k * t->levels + level) * n;
            emg_real squared = 0;
            for (int i = 0; i < n; i++) squared += square(whitened[i] - prototype[i]);
            nearest = least(nearest, squared);
        }
        out->distance[k] = SQRT(nearest);
        out->probability[k] = t->tail_power > 0
            ? -t->tail_power * (LOG(nearest + REAL(1e-12)) + t->log_sizes[k])
            : -nearest / 2 - t->log_sizes[k];
    }
    softmax(out->probability, classes);
}
