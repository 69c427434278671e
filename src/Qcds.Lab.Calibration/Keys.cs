namespace Qcds.Lab.Calibration;

/// <summary>The keys of a calibration that routines measure.</summary>
public static class Keys
{
    public const string ReadoutAngle = "readout_angle_radians";
    public const string ReadoutThreshold = "readout_threshold_volts";
    public const string ReadoutMidpoint = "readout_midpoint_volts";
    public const string ReadoutSeparation = "readout_separation_volts";
    public const string ReadoutBlobWidth = "readout_blob_width_volts";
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
    public const string SecondOrderCrossKerr = "second_order_cross_kerr_hz";
    public const string OscillatorKerr = "oscillator_kerr_hz";
    public const string OscillatorDelay = "oscillator_delay_ns";
    public const string EcdGap = "ecd_gap_ns";
    public const string ReadoutFrequency = "readout_frequency_hz";
    public const string ReadoutAmplitude = "readout_amplitude";
    public const string ReadoutDelay = "readout_delay_ns";
    public const string ReadoutLinewidth = "readout_linewidth_hz";
    public const string ReadoutDispersiveShift = "readout_dispersive_shift_hz";
    public const string PumpFrequency = "pump_frequency_hz";
    public const string PumpLevel = "pump_level_dbm";
    public const string QubitIOffset = "qubit_i_offset_volts";
    public const string QubitQOffset = "qubit_q_offset_volts";
    public const string OscillatorIOffset = "oscillator_i_offset_volts";
    public const string OscillatorQOffset = "oscillator_q_offset_volts";

    /// <summary>Whether a change of this key moves the readout's blobs.</summary>
    public static bool MovesBlobs(string key) =>
        key is ReadoutFrequency or ReadoutAmplitude or ReadoutDelay or ReadoutLinewidth or ReadoutDispersiveShift
            or PumpFrequency or PumpLevel;
}
