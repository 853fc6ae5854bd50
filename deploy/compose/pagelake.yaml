# The settings of every service in docker-compose.yml. Your own processors go in ./processors.
# After a change: docker compose restart
source_volume_path: /inbox
trigger_interval_seconds: 2
# Reads poor scans better than Tesseract. Its model is downloaded to the lake's volume at the first start.
# engine: paddle
