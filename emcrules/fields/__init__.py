"""Wall fields of a closed enclosure, outside and inside. No openings."""
