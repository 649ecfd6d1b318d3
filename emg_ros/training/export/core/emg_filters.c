/* SPDX-License-Identifier: Apache-2.0
 *
 * A cascade of second-order sections. Mirrors signal/filters.py.
 */
#include "emg_stages.h"

/* Filters the pending step in place, as if the first sample had always been there. That sample
 * bypasses the sections, so that an offset neither rings nor costs precision. */
void emg_filter_step(emg_decoder *d)
{
    const emg_filter_table *t = &d->model->filter;
    emg_filter_state *s = &d->filter;
    const int step = d->model->step;
    if (!t->sections) return;
    for (int c = 0; c < d->model->channels; c++) {
        emg_real *row = d->windows.pending + c * step, *delays = s->delays + c * t->sections * 2;
        if (!s->started) {
            s->origins[c] = row[0];
            memset(delays, 0, (size_t)t->sections * 2 * sizeof *delays);
        }
        for (int i = 0; i < step; i++) {
            emg_real value = row[i] - s->origins[c];
            for (int k = 0; k < t->sections; k++) {
                const emg_real *b = t->coefficients + 6 * k, *a = b + 3, in = value;
                emg_real *z = delays + 2 * k;
                value = b[0] * in + z[0];
                z[0] = b[1] * in - a[1] * value + z[1];
                z[1] = b[2] * in - a[2] * value;
            }
            row[i] = value + t->constant_gain * s->origins[c];
        }
    }
    s->started = true;
}
