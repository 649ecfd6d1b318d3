/* SPDX-License-Identifier: Apache-2.0
 *
 * Telling electrode and link faults from EMG, in the raw signal. Mirrors signal/quality.py.
 */
#include "emg_stages.h"

/* Whether the pending step has non-finite values, and if so each channel's quality. */
bool emg_quality_missing(const emg_decoder *d, uint8_t *quality)
{
    const emg_model *m = d->model;
    memset(quality, EMG_GOOD, (size_t)m->channels);
    for (int i = 0; i < m->step; i++) {
        int absent = 0;
        for (int c = 0; c < m->channels; c++) {
            const emg_real value = d->windows.pending[c * m->step + i];
            if (!isfinite(value)) quality[c] = EMG_NON_FINITE;
            if (isnan(value)) absent++;
        }
        if (absent == m->channels) memset(quality, EMG_LOST, (size_t)m->channels);
        if (absent == m->channels) break;
    }
    return !emg_all_good(m, quality);
}

static bool has_period(const emg_real *row, int length, int period)
{
    for (int i = period; i < length; i++) {
        if (row[i] != row[i - period]) return false;
    }
    return true;
}

static bool loops(const emg_real *row, int length, int longest)
{
    for (int period = 1; period <= longest; period++) {
        if (has_period(row, length, period)) return true;
    }
    return false;
}

/* Whether the span is one row, or one packet of rows, sent over and over. */
static bool all_repeat(const emg_decoder *d)
{
    const int channels = d->model->channels, length = d->model->quality.length;
    for (int period = channels > 1 ? 1 : 2; period <= 2 * length / 3; period++) {
        int c = 0;
        while (c < channels && has_period(emg_raw(d, c, length), length, period)) c++;
        if (c == channels) return true;
    }
    return false;
}

static bool railed(const emg_real *row, int length)
{
    const emg_real low = row[lowest(row, length, EMG_NONE)];
    const emg_real high = row[highest(row, length, EMG_NONE)];
    int at_rails = 0;
    for (int i = 0; i < length; i++) at_rails += row[i] == low || row[i] == high;
    return REAL(at_rails) / REAL(length) >= QUALITY_RAILED_SHARE;
}

static bool hums(const emg_model *m, int channel, const emg_real *centred, emg_real energy)
{
    const emg_quality_table *t = &m->quality;
    const int n = t->length;
    if (energy <= t->hum[channel]) return false;
    emg_real mains = 0, distorted = 0;
    for (int k = 0; k < EMG_MAINS_KINDS; k++) {
        mains = most(mains, energy_along(t->mains + 2 * k * n, 2, centred, n));
        distorted = most(distorted, energy_along(t->harmonics + 4 * k * n, 4, centred, n));
    }
    return mains > QUALITY_SOME_HUM * energy && (!m->mains.enabled || mains > t->hum[channel])
        && (mains > QUALITY_HUM_SHARE * energy || distorted > QUALITY_ALL_HUM * energy);
}

static emg_quality judge_channel(const emg_decoder *d, int c, const emg_real *centred, emg_real energy)
{
    const emg_quality_table *t = &d->model->quality;
    const int n = t->length;
    const emg_real *row = emg_raw(d, c, n), mean = mean_of(row, n);
    /* What varies by less than the rounding of its offset is silent too. */
    if (energy < t->dead[c] + REAL(1e-14) * REAL(n) * square(mean)) {
        if (!has_period(row, n, 1)) return EMG_DEAD;
        return ABS(row[0] - t->offsets[c]) > t->peak ? EMG_RAILED : EMG_FLAT;
    }
    if (energy + REAL(n) * square(mean - t->offsets[c]) > t->loud && railed(row, n)) return EMG_RAILED;
    if (hums(d->model, c, centred, energy)) return EMG_HUM;
    if (energy > t->noise_on_one) return EMG_NOISE;
    if (energy > t->lively[c] && loops(row, n, t->longest_loop)) return EMG_FROZEN;
    return EMG_GOOD;
}

void emg_quality_judge(emg_decoder *d, uint8_t *quality)
{
    const emg_model *m = d->model;
    const int length = m->quality.length;
    bool all_loud = true;
    for (int c = 0; c < m->channels; c++) {
        const emg_real energy = centre(d->scratch, emg_raw(d, c, length), length);
        quality[c] = (uint8_t)judge_channel(d, c, d->scratch, energy);
        all_loud &= energy > m->quality.noise_on_all;
    }
    const bool frozen = all_repeat(d);
    for (int c = 0; c < m->channels; c++) {
        if (frozen) quality[c] = EMG_FROZEN;
        if (all_loud && quality[c] == EMG_GOOD) quality[c] = EMG_NOISE;
    }
}
