#!/usr/bin/env bash
# Draws library.jpg, the contact sheet of docs/library.md. Needs build/weald and oiiotool.
set -euo pipefail
cd "$(dirname "$0")/../.."

rows=("spruce fir pine larch juniper dead fern" "oak beech maple birch aspen shrub grass")
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

cells=()
for row in "${rows[@]}"; do
  for age in 1 0; do
    for name in $row; do
      picture=$scratch/$name-$age.png
      pitch=-4
      [[ $name != fern && $name != grass ]] || pitch=-30
      summary=$(build/weald plant "scenes/library/$name.fl" --age $age --variant $((age + 1)) \
        --pitch $pitch --size 210x290 --samples "${SAMPLES:-16}" -o "$picture" | grep ' m tall')
      label=$(LC_ALL=C printf '%s, %.2g m' "$name" "${summary%% *}")
      ((age)) || label="$label, young"
      cells+=("$picture" --ch 'R,G,B' '--text:x=8:y=283:size=13:font=DejaVuSans:color=0.1,0.1,0.1' "$label")
    done
  done
done
oiiotool "${cells[@]}" --mosaic 7x4 --compression jpeg:82 -o docs/images/library.jpg
