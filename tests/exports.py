"""Small exports in each maker's format, all made up here, and all of the same five points."""

X = (30e6, 40e6, 50e6, 60e6, 70e6)
Y = (21.5, 23.25, 48.75, 22.5, 20.25)
TIMES = (-2e-6, -1e-6, 0.0, 1e-6, 2e-6)


def rows(form, x=X):
    return "".join(
        form.format(x=f, mhz=f / 1e6, y=y, low=y - 9, i=i, n=i + 1) + "\n"
        for i, (f, y) in enumerate(zip(x, Y, strict=True))
    )


def commas(text):
    return text.replace(".", ",")


# Name: text, then its unit, bandwidth and detector.
SPECTRA = {
    "rs-analyser-auto-peak": (
        "Type;FSV-7;\nMode;ANALYZER;\nStart;30000000;Hz\nStop;70000000;Hz\nRBW;100000;Hz\nTrace Mode;CLR/WRITE;\n"
        "Detector;AUTOPEAK;\nTrace 1:;;\nx-Unit;Hz;\ny-Unit;dBm;\nValues;5;\n" + rows("{x};{y};{low}"),
        ("dBm", 100e3, "peak"),
    ),
    "rs-decimal-commas-after-a-blank-trace": (
        commas(
            "Type;FSW-26;\nRBW;1000.000000;Hz\nx-Unit;Hz;\ny-Unit;dBµV/m;\nTrace 1;;\nTrace Mode;BLANK;\n"
            "Detector;SAMPLE;\nTrace 2;;\nTrace Mode;MAX HOLD;\nDetector;RMS;\nValues;5;\n" + rows("{x:.6f};{y:.3f};")
        ),
        ("dBuV/m", 1e3, "rms"),
    ),
    "rs-handheld-maximum-and-minimum": (
        "Name,Sweep,\nInstrument,FPH - 100000/002,\nCenter Frequency,50000000,Hz\nSpan,40000000,Hz\nRBW,300000,Hz\n"
        "Trace Detector,Auto Peak,\nMarker 1,50000000,Hz\n\nFrequency [Hz],Maximum [dBm],Minimum [dBm],\n"
        + rows("{x},{y},{low},"),
        ("dBm", 300e3, "peak"),
    ),
    "x-series-power-average": (
        "AllTrace\nSwept SA\nA.14.16,N9020A\n503 P03 ,01\nNumber of Points,5\nAverage Type,Power(RMS)\nRBW,10000\n"
        "RBW Filter BW,3dB\nTrace Type,Clearwrite,Clearwrite\nDetector,Normal,Average\nTrace Name,Trace1,Trace2\n"
        "X Axis Units,Hz\nY Axis Units,dBm\nDATA\n" + rows("{x},-1000,{y}"),
        ("dBm", 10e3, "rms"),
    ),
    "fieldfox": (
        "! FILETYPE CSV\n! MODEL N9918A\n! DATA Freq,SA Blank,SA Clear-Write\n! FREQ UNIT MHz\n! DATA UNIT dBuV\n"
        "BEGIN\n" + rows("{mhz},0,{y}") + "END\n",
        ("dBuV", None, None),
    ),
    "esa": (
        " 01/02/20   10:00:00,A:\\TRACE001.CSV\nModel:   ,E4402B\nResolution Bandwidth:    ,30000,Hz\n"
        "Reference Level:   ,0.0e+00,dBm\nNum Points:   ,0005\n\n\n,Trace 1,Trace 2\nHz,dBm,dBm\n"
        + rows("{x:.3f}, {y:.5e}, -2.14748e+03"),
        ("dBm", 30e3, None),
    ),
    "n93xx": (
        "System Parameter:\0,Default Unit:dBm/Hz/s\0\nStart Freq\0,30000000\0,Stop Freq\0,70000000\0\n"
        "VBW\0,1000.0\0,AUTO\0,RBW\0,3000.0\0,MAN\0\nTrace Data:(Unit:dBmV)\0\nFrequency(Hz)\0,Trace1(WRITE)\0,\0\n"
        + rows("{x}\0,{y}\0,\0"),
        ("dBmV", 3e3, None),
    ),
    "rigol": ("Trace1,\nFreq,,Amp,,\n" + rows("   {x:.0f},Hz,   {y}, dBuV,"), ("dBuV", None, None)),
    "tektronix-level-first": (
        "Spectrum,1/2/2020 10:00:00 AM\n[Global Parameters]\nReference Level,0,dBm\n[Parameters]\n"
        "Resolution Bandwidth,1000000,Hz\n[Trace Parameters]\nTrace 2\nDetection,AverageVRMS,\n[Traces]\n[Trace]\n"
        "Trace 2,,dBuAPerMeter,-1,-1\nNumberPoints,5\nXStart,30000000,Hz\nXStop,70000000,Hz\n" + rows("{y},{x}"),
        ("dBuA/m", 1e6, "rms"),
    ),
    "tektronix-levels-alone": (
        "[Traces]\n[Trace]\nTrace 1,,dBm,-1,-1\nNumberPoints,5\nXStart,30000000,Hz\nXStop,70000000,Hz\n" + rows("{y}"),
        ("dBm", None, None),
    ),
    "anritsu-spa": (
        "<ANRITSU>\nMODEL=MS2712E\n# Begin TRACE A Setup\nUNITS=0.000000\nRBW=0.100000\nSTOP_FREQ=70.000000\n"
        "DETECTION=0.000000\n# Setup Done\n# Begin TRACE A Data\n" + rows("P_{i}={y} , {mhz} MHz") + "\n# Data Done\n",
        ("", 100e3, None),
    ),
    "anritsu-csv": (
        "<ANRITSU>\nMODEL,MS2720T\n# Begin TRACE A Setup\nRBW,0.010000\nSTOP_FREQ,70.000000\n# Setup Done\n"
        "# Begin TRACE A Data\n" + rows("P_{i}, {y} , {mhz} , MHz") + "# Data Done\n",
        ("", 10e3, None),
    ),
    "rtl-power-last-level-twice": (
        f"2026-12-21, 10:00:00, 30000000, 80000000, 10000000.00, 8, {', '.join(map(str, (*Y, Y[-1])))}\n",
        ("", None, None),
    ),
    "siglent-with-blank-traces": (
        "Machine Module,SSA3032X,1.2\nY Axis Unit,dBuV\nNumber of Points,5\nStart Frequency,+3.0E+07\n"
        "Stop Frequency,+7.0E+07\nRBW,30000.000000,Manual\nTrace Name,Trace A\nTrace Type,Blank\nTrace Name,Trace B\n"
        "Trace Type,Max Hold\nTrace Detector,Pos Peak\nTrace Data\n" + rows("{x:.0f},{y}") + "Trace Name,Trace C\n"
        "Trace Type,Blank\n",
        ("dBuV", 30e3, "peak"),
    ),
    "rf-explorer-two-sweeps": (
        "RF Explorer CSV data file: Format v005\nStart Frequency: 30MHZ\nStep Frequency: 10000KHZ\n"
        "Total data entries: 2\nData points per entry: 5\nSweep;Date;Time;Milliseconds;"
        + ";".join(f"{x / 1e6:08.3f}" for x in X)
        + "".join(
            f"\n{n};1/2/2026;10:00:00;.5;" + ";".join(str(y - (i + n) % 2) for i, y in enumerate(Y)) for n in (0, 1)
        )
        + "\n",
        ("", None, None),
    ),
    "tinysa-one-trace-of-two": (rows("{x:.0f}, {y:.3e} 0.000e+00 "), ("", None, None)),
    "receiver-list-of-finals": (
        "SIG,MRK,TRC,FREQ,QPD AMPL,QPD LL1 DELTA,COMPOSITE AMPCOR,RBW,RBW TYPE,COMMENT\n"
        + rows("{n},False,1,{x:.0f},{y},{low},0,120000,CISPR,"),
        ("", 120e3, "quasi-peak"),
    ),
    "bandwidth-in-bare-hertz": (
        "RBW,3e+02,MAN\nFrequency (Hz),Cận đỉnh (dBm)\n" + rows("{x},{y}"),
        ("dBm", 300.0, "quasi-peak"),
    ),
    "notes-beside-the-levels": (
        "MHz,dBm,Ghi chú\n30,21.5,ambient\n40,23.25,2\n50,48.75,second harmonic, 3 dB up\n60,22.5\n70,20.25,\n",
        ("dBm", None, None),
    ),
    "rtl-power-two-sweeps": (
        "".join(
            f"2026-12-21, 10:00:0{n}, 30000000, 70000000, 10000000.00, 8, {', '.join(str(y - n) for y in Y)}\n"
            for n in (0, 1)
        ),
        ("", None, None),
    ),
    "header-block": (
        "# RBW = 120 kHz\n# Detector: Quasi-Peak\n# Frequency (MHz), Level (dBµV/m)\n" + rows("{mhz}, {y}"),
        ("dBuV/m", 120e3, "quasi-peak"),
    ),
    "units-in-the-header": ("X Unit;MHz\nY Unit;dBm\nRBW;9;kHz\n" + rows("{mhz};{y}"), ("dBm", 9e3, None)),
    "row-numbers-in-vietnamese": (
        "Kết quả đo\n\nSTT;Tần số (MHz);Mức đỉnh (dBµV)\n" + commas(rows("{n};{mhz};{y}")) + "\nHết\n",
        ("dBuV", None, "peak"),
    ),
    "unheaded-row-numbers-and-glued-units": (rows("{n},{mhz}MHz,{y}dBm"), ("dBm", None, None)),
    "spaces": ("Freq (MHz) Level (dBm)\n" + rows("{mhz} {y}"), ("dBm", None, None)),
    "spaces-and-units": (rows("{mhz} MHz   {y} dBuV"), ("dBuV", None, None)),
    "level-first": ("level_dbm,freq_hz\n" + rows("{y},{x}"), ("dBm", None, None)),
    "limit-margin-and-polarisation": (
        "Frequency/MHz\tQuasiPeak dB(µV/m)\tLimit (dBµV/m)\tMargin (dB)\tPol\tAzimuth (deg)\tBandwidth (kHz)\n"
        + rows("{mhz}\t{y}\t40\t{low}\tV\t90\t120"),
        ("dBuV/m", 120e3, "quasi-peak"),
    ),
    "falling": ("f [MHz],dBm\n" + "".join(rows("{mhz},{y}").splitlines(True)[::-1]), ("dBm", None, None)),
}

_TEK = ("Record Length,5", "Sample Interval,1e-6", "Source,CH1", "Vertical Units,V", "Horizontal Units,s")
WAVEFORMS = {
    "rigol-sequence": "X,CH1,Start,Increment,\nSequence,Volt,-2e-06,1e-06\n" + rows("{i},{y},"),
    "rigol-times": ",CH1,CH2\nSecond,Volt,Volt\n" + rows("{x:.5e},{y},{low}, ", TIMES),
    "rigol-heading": "Time(s),CH1V\n" + rows("{x},{y}", TIMES),
    "rigol-levels-alone": "CH1V,t0 = -2e-06s, tInc = 1e-06,\n" + rows("{y},,"),
    "keysight-with-empty-rows": "x-axis,1\nsecond,Volt\n-3E-06,\n" + rows("{x:+E},{y:+E}", TIMES) + "+3E-06,\n",
    "tektronix-beside": "".join(f"{a},,{b}\n" for a, b in zip(_TEK, rows("{x},{y},", TIMES).split(), strict=True)),
    "tektronix-above": "Model,MSO2024\nHorizontal Units,S\nRecord Length,5\nVertical Units,V\nLabel,\nTIME,CH1\n"
    + rows("{x},{y}", TIMES),
}
