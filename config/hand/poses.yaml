# What the hand does for each gesture, in degrees. A group that is left out goes to zero.
#   wrist:  [pronation, ulnar deviation, flexion]
#   finger: [sideways, knuckle, middle joint, end joint], for index, middle, ring and little
#   thumb:  [abduction, opposition, sideways, knuckle, end joint]
# Names match in any letter case, with or without spaces, hyphens and underscores.
poses:
  rest: {also: [neutral, no movement, relax]}

  flexion: {also: [wrist flexion, wave in], wrist: [0, 0, 60]}
  extension: {also: [wrist extension, wave out], wrist: [0, 0, -55]}
  radial: {also: [radial deviation], wrist: [0, -22, 0]}
  ulnar: {also: [ulnar deviation], wrist: [0, 32, 0]}
  pronation: {wrist: [75, 0, 0]}
  supination: {wrist: [-75, 0, 0]}

  open:
    also: [hand open, open hand, spread, fingers spread]
    index: [16, -8, 0, 0]
    middle: [3, -8, 0, 0]
    ring: [-9, -8, 0, 0]
    little: [-20, -8, 0, 0]
    thumb: [-5, -10, 0, 0, 0]
  fist:
    also: [close, closed, hand close, HC, power, power grip]
    index: [-4, 82, 90, 60]
    middle: [0, 85, 90, 60]
    ring: [3, 85, 90, 60]
    little: [8, 85, 90, 60]
    thumb: [0, 45, -20, 35, 55]
  cylindrical:
    also: [cyl, cylinder]
    index: [0, 45, 55, 35]
    middle: [0, 48, 55, 35]
    ring: [0, 48, 55, 35]
    little: [0, 42, 50, 35]
    thumb: [-10, 75, 0, 10, 35]
  spherical:
    also: [spher, sphere]
    index: [14, 28, 42, 30]
    middle: [2, 28, 42, 30]
    ring: [-8, 28, 42, 30]
    little: [-18, 28, 42, 30]
    thumb: [-15, 55, 0, 10, 30]
  hook:
    index: [0, 5, 85, 65]
    middle: [0, 5, 85, 65]
    ring: [0, 5, 85, 65]
    little: [0, 5, 85, 65]
  lateral:
    also: [lat, key]
    index: [0, 55, 80, 50]
    middle: [0, 70, 85, 55]
    ring: [0, 78, 88, 55]
    little: [0, 82, 88, 55]
    thumb: [5, 28, -12, 20, 30]
  chuck:
    also: [tripod, palm, palmar]
    index: [-6, 34, 54, 55]
    middle: [4, 36, 60, 55]
    thumb: [5, 60, -20, 25, 14]
  point:
    middle: [0, 85, 90, 60]
    ring: [3, 85, 90, 60]
    little: [8, 85, 90, 60]
    thumb: [0, 45, -20, 35, 55]

  # With fist, the 15 movements of Amezquita-Garcia et al. (2022).
  thumb: {also: [T_T, T], thumb: [11, 90, -20, 16, 67]}
  index: {also: [I_I, I], index: [-5, 80, 90, 70]}
  middle: {also: [M_M, M], middle: [0, 80, 90, 70]}
  ring: {also: [R_R, R], ring: [3, 80, 90, 70]}
  little: {also: [L_L, L], little: [8, 80, 90, 70]}
  index_middle: {also: [I_M], index: [-5, 80, 90, 70], middle: [0, 80, 90, 70]}
  middle_ring: {also: [M_R], middle: [0, 80, 90, 70], ring: [3, 80, 90, 70]}
  ring_little: {also: [R_L], ring: [3, 80, 90, 70], little: [8, 80, 90, 70]}
  index_middle_ring:
    {also: [IMR], index: [-5, 80, 90, 70], middle: [0, 80, 90, 70], ring: [3, 80, 90, 70]}
  middle_ring_little:
    {also: [MRL], middle: [0, 80, 90, 70], ring: [3, 80, 90, 70], little: [8, 80, 90, 70]}
  thumb_index: {also: [T_I, pinch, tip], index: [0, 29, 54, 60], thumb: [0, 63, -20, 23, 10]}
  thumb_middle: {also: [T_M], middle: [-3, 22, 70, 79], thumb: [15, 46, -20, 31, 26]}
  thumb_ring: {also: [T_R], ring: [0, 14, 79, 70], thumb: [14, 70, -20, 29, 25]}
  thumb_little: {also: [T_L], little: [0, 5, 76, 70], thumb: [14, 90, -20, 33, 15]}

# The paper's Table 4: degrees added every 62.5 ms in the `advance` mode. `then` takes over after
# `after` steps. A pose that has no entry here advances by an 80th of itself.
advancements:
  fist:
    index: &index [-0.3225, 1.4516, 1.4516, 1.4516]
    middle: &middle [0, 1.4516, 1.4516, 1.4516]
    ring: &ring [0.0483, 1.4516, 1.4516, 1.4516]
    little: &little [0.3225, 1.4516, 1.4516, 1.4516]
    after: 18
    then:
      {index: *index, middle: *middle, ring: *ring, little: *little, thumb: [0.14, 1.26, -0.4, 0.2, 0.84]}
  thumb: {thumb: [0.14, 1.26, -0.4, 0.2, 0.84]}
  index: {index: *index}
  middle: {middle: *middle}
  ring: {ring: *ring}
  little: {little: *little}
  index_middle: {index: *index, middle: *middle}
  middle_ring: {middle: *middle, ring: *ring}
  ring_little: {ring: *ring, little: *little}
  index_middle_ring: {index: *index, middle: *middle, ring: *ring}
  middle_ring_little: {middle: *middle, ring: *ring, little: *little}
  thumb_index: {index: [0, 0.3625, 0.675, 0.75], thumb: [0, 0.7875, -0.25, 0.2875, 0.1273]}
  thumb_middle:
    {middle: [-0.0412, 0.28, 0.875, 0.9875], thumb: [0.1875, 0.575, -0.25, 0.3825, 0.325]}
  thumb_ring: {ring: [0, 0.1691, 0.9875, 0.875], thumb: [0.1812, 0.875, -0.25, 0.3678, 0.3125]}
  thumb_little: {little: [0, 0.0585, 0.95, 0.8812], thumb: [0.175, 1.125, -0.25, 0.4125, 0.1825]}
