// Plays the frames that the page holds. Each is a list of id, x, y and layer, for one person after another.
(() => {
    const { frames, seconds } = JSON.parse(document.getElementById("frames").textContent);
    const [button, slider, clock] = ["play", "moment", "clock"].map((id) => document.getElementById(id));
    const layers = [...document.querySelectorAll("[data-layer]")];
    // Over a longer gap, a straight line would lead through walls.
    const LONGEST_GLIDE_SECONDS = 2;
    const LONGEST_SHOWING_SECONDS = 30;
    const framesPerSecond = Math.max(2 / seconds, frames.length / LONGEST_SHOWING_SECONDS);
    let moment = Number(slider.value);
    let isPlaying = false;

    function show() {
        const frame = frames[Math.floor(moment)];
        const next = seconds <= LONGEST_GLIDE_SECONDS ? (frames[Math.floor(moment) + 1] ?? []) : [];
        const later = new Map();
        for (let at = 0; at < next.length; at += 4) later.set(next[at], at);
        const paths = {};
        for (let at = 0; at < frame.length; at += 4) {
            const other = later.get(frame[at]);
            const [x, y] = [1, 2].map((axis) => {
                const way = other === undefined ? 0 : next[other + axis] - frame[at + axis];
                return (frame[at + axis] + way * (moment % 1)) / 10;
            });
            paths[frame[at + 3]] = `${paths[frame[at + 3]] ?? ""}M${x} ${y}h0`;
        }
        for (const layer of layers) layer.setAttribute("d", paths[layer.dataset.layer] ?? "");
        slider.value = moment;
        clock.textContent = `${Math.round(moment * seconds)} s`;
    }

    function advance(before, now) {
        moment = Math.min(moment + (Math.max(now - before, 0) / 1000) * framesPerSecond, frames.length - 1);
        show();
        if (moment === frames.length - 1) setPlaying(false);
        if (isPlaying) requestAnimationFrame((later) => advance(now, later));
    }

    function setPlaying(wanted) {
        isPlaying = wanted;
        button.textContent = wanted ? "Pause" : "Play";
    }

    let hasBeenUsed = false;
    button.addEventListener("click", () => {
        setPlaying(!isPlaying);
        if (!isPlaying) return;
        if (!hasBeenUsed || moment === frames.length - 1) moment = 0;
        hasBeenUsed = true;
        const now = performance.now();
        advance(now, now);
    });
    slider.addEventListener("input", () => {
        hasBeenUsed = true;
        moment = Number(slider.value);
        show();
    });
    show();
})();
