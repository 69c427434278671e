namespace Qcds.Lab.Calibration;

/// <summary>The keys of [device] that routines measure.</summary>
internal static class Keys
{
    public const string ReadoutAngle = "readout_angle_radians";
    public const string ReadoutThreshold = "readout_threshold_volts";
    public const string FidelityG = "readout_fidelity_g";
    public const string FidelityE = "readout_fidelity_e";
    public const string QubitFrequency = "qubit_frequency_hz";
    public const string PiAmplitude = "pi_amplitude";
    public const string Drag = "optimal_drag";
    public const string T1 = "t1_us";
    public const string T2Ramsey = "t2_ramsey_us";
    public const string T2Echo = "t2_echo_us";
    public const string ThermalPopulation = "qubit_thermal_population";
    public const string OscillatorFrequency = "oscillator_frequency_hz";
    public const string OscillatorT1 = "oscillator_t1_us";
    public const string CrossKerr = "cross_kerr_hz";
    public const string DisplacementScale = "displacement_scale";
    public const string EcdGap = "ecd_gap_ns";
}
