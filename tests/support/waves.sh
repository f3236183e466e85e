# shellcheck shell=bash
# waves [NAME=VALUE...]: a scope's CSV of power cycles with known intervals, in ms.
waves() {
    gawk "${@/#/-v}" '
    function given(value, otherwise) { return value == "" ? otherwise : value }
    function clamp(x) { return x < 0 ? 0 : x > 1 ? 1 : x }
    function hiss() { return noise * (rand() + rand() + rand() - 1.5) * 2 }
    BEGIN {
        srand(1); step = given(step, 0.1); cycles = given(cycles, 1); noise = given(noise, 0.005)
        t1 = given(t1, 2); t2 = given(t2, 20); t5 = given(t5, 250); t6 = 220; t3 = 15; t7 = 4; t4 = 520
        video = t1 * 9 / 8 + t2; dark = video + 300; stop = dark + t6; fall = stop + t3 - t7 / 8
        period = fall + t7 * 9 / 8 + t4 - t1 / 8
        print "Time (s),VDD (V),VIDEO (V),BL_EN (V),IDD (A),PWM (V)"
        for (n = 0; (time = n * step - 20) < cycles * period + 10; n++) {
            cycle = int(time / period) + 1; t = time - (cycle - 1) * period
            rising = clamp(t / (t1 * 1.25)); level = rising * clamp(1 - (t - fall) / (t7 * 1.25))
            vdd = 3.3 * level
            if (rising > 0.5 && rising < 0.6) vdd -= dip
            if (rising == 1 && t < t1 * 1.25 + 0.5) vdd += overshoot
            if (level == 1 && t > 50) vdd += ripple / 2 * sin(t * 3)
            on = t >= video && t < stop
            lit = t >= video + (cycle == bad_cycle ? 120 : t5) && t < dark
            printf "%.7f,%.3f,%.3f,%.3f,%.3f,%.3f\n", time / 1000, vdd + hiss(), (clock ? on * (n % 2 ? 0.35 : -0.35) : 3.3 * on) + hiss(),
                3.3 * lit + hiss(), 0.33 * level + (rising > 0 && rising < 1) * 0.9, 3.3 * (lit && n % 50 < 15) + hiss()
        }
    }'
}
