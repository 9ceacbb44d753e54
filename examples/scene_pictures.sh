#!/usr/bin/env bash
# Renders assets/scenes.png, the scene picker's pictures. Run it from the checkout, after adding or changing a scene.
set -euo pipefail
sidestep="${1:-sidestep}"
folder="$(mktemp -d)"
trap 'rm -r "$folder"' EXIT

count=0
for scene in $("$sidestep" scenes | sed '/^$/,$d' | cut -d' ' -f1); do
    case "$scene" in thesis-*) seconds=4 ;; signal | station | tour | metro | tower | gates) seconds=25 ;; office-fire) seconds=60 ;; venue) seconds=300 ;; *) seconds=9 ;; esac
    "$sidestep" record "$scene" --no-take --seconds "$seconds" --camera overview --zoom 1.35 --caption "" \
        --hide legend --size 448x252 --out "$folder/$count.png"
    count=$((count + 1))
done
ffmpeg -loglevel error -y -i "$folder/%d.png" -frames:v 1 -filter_complex \
    "scale=224:126:flags=lanczos,tile=5x$(((count + 4) / 5)),split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none" \
    assets/scenes.png
