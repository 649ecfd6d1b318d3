# Consecutive samples of all channels.

# The stamp is when the first sample was taken.
std_msgs/Header header
# Counts from the driver's start. A jump means that samples were lost.
uint64 first_sample
# Hz
float64 sample_rate
uint32 channels
# "V", "counts" or "unknown"
string unit
# Seconds of signal for each second of the stamps' clock. Only a replay departs from 1.
float64 speed 1.0
# Time-major: every channel of the first sample, then every channel of the next.
float32[] data
