/* SPDX-License-Identifier: Apache-2.0
 *
 * From a window to a feature vector. Mirrors decoding/extractor.py and the features' plugins.
 */
#include "emg_stages.h"

static emg_real of_channel(const emg_feature *feature, const emg_real *x, int n)
{
    emg_real sum = 0;
    switch (feature->kind) {
    case EMG_MAV:
        for (int i = 0; i < n; i++) sum += ABS(x[i]);
        return sum / REAL(n);
    case EMG_WL:
        for (int i = 1; i < n; i++) sum += ABS(x[i] - x[i - 1]);
        return sum;
    case EMG_ZC:
        for (int i = 1; i < n; i++) {
            if (x[i] * x[i - 1] < 0 && ABS(x[i] - x[i - 1]) >= feature->scale) sum += 1;
        }
        return sum;
    case EMG_SSC:
        for (int i = 2; i < n; i++) {
            if ((x[i - 1] - x[i - 2]) * (x[i - 1] - x[i]) >= square(feature->scale)) sum += 1;
        }
        return sum;
    case EMG_RMS:
        return SQRT(dot(x, x, n) / REAL(n));
    case EMG_LOG_RMS:
        return LOG(1 + SQRT(dot(x, x, n) / REAL(n)) / feature->scale);
    case EMG_AUTOCORRELATION:
        sum = dot(x, x + feature->lag, n - feature->lag) / (dot(x, x, n) + TINY);
        sum = least(most(sum, -FEATURES_LARGEST_CORRELATION), FEATURES_LARGEST_CORRELATION);
        return LOG((1 + sum) / (1 - sum)) / 2;
    default:
        return REAL(NAN);
    }
}

/* Reads the window in the scratch. */
void emg_features(emg_decoder *d)
{
    const emg_feature_table *t = &d->model->features;
    const int channels = d->model->channels, n = d->model->length;
    emg_real *out = d->features;
    for (const emg_feature *feature = t->list; feature < t->list + t->count; feature++) {
        for (int c = 0; c < channels; c++) {
            const emg_real *row = d->scratch + t->order[c] * n;
            if (feature->kind == EMG_COVARIANCE) {
                for (int other = c; other < channels; other++) {
                    *out++ = dot(row, d->scratch + t->order[other] * n, n) / REAL(n);
                }
            } else {
                *out++ = of_channel(feature, row, n);
            }
        }
    }
}
