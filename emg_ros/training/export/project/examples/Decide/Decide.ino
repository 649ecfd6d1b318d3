// Prints the command for electrodes on analogue pins. Train on the same pins' readings.
#include <emg_model.h>

// One pin a channel, in the order of training. Few boards number them in a row, so check yours.
static int pin_of(int channel) { return A0 + channel; }

static const unsigned long PERIOD_US = (unsigned long)(1e6 / EMG_MODEL_RATE + 0.5);
static emg_decoder decoder;
static emg_real memory[EMG_MODEL_MEMORY];
static unsigned long sampled_at;

void setup()
{
    Serial.begin(115200);
    emg_start(&decoder, &emg_exported_model, memory, EMG_MODEL_MEMORY);
    sampled_at = micros();
}

void loop()
{
    if (micros() - sampled_at < PERIOD_US) return;
    sampled_at += PERIOD_US;
    // A sample whose time has passed is lost. If deciding takes that long, sample from a timer.
    const bool missed = micros() - sampled_at >= PERIOD_US;
    float sample[EMG_MODEL_CHANNELS];
    for (int c = 0; !missed && c < EMG_MODEL_CHANNELS; c++) sample[c] = analogRead(pin_of(c));

    emg_decision decision;
    if (emg_push(&decoder, missed ? NULL : sample, &decision)) {
        const bool holds = decision.command == EMG_NONE;
        Serial.println(holds ? "hold" : emg_exported_model.gesture_names[decision.command]);
    }
}
