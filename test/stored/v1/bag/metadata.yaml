rosbag2_bagfile_information:
  compression_format: ''
  compression_mode: ''
  custom_data: null
  duration:
    nanoseconds: 3989792274
  files:
  - duration:
      nanoseconds: 3989792274
    message_count: 404
    path: bag.mcap
    starting_time:
      nanoseconds_since_epoch: 1797747842827096518
  message_count: 404
  relative_file_paths:
  - bag.mcap
  ros_distro: rosbags
  starting_time:
    nanoseconds_since_epoch: 1797747842827096518
  storage_identifier: mcap
  topics_with_message_count:
  - message_count: 400
    topic_metadata:
      name: /emg/raw
      offered_qos_profiles: ''
      serialization_format: cdr
      type: emg_ros/msg/EmgFrame
      type_description_hash: 
        RIHS01_d83a25bcdd97c5cc65a6cc4ab6806060c53a9a35e0e963920635f38e1c7b0a6a
  - message_count: 4
    topic_metadata:
      name: /emg/label
      offered_qos_profiles: ''
      serialization_format: cdr
      type: emg_ros/msg/Label
      type_description_hash: 
        RIHS01_923843698640ee9995e8df60f33cef306f8852db04324669e2c7b084c2348f51
  version: 8
