using Qcds.Lab.Calibration;

namespace Qcds.Lab.Figures.Calibrations;

/// <summary>A key of [device], as a physicist reads it.</summary>
/// <param name="Factor">From the key's unit to this one.</param>
public sealed record Quantity(string Key, string Name, string Unit = "", double Factor = 1)
{
    /// <summary>All that calibration measures or chooses.</summary>
    public static IReadOnlyList<Quantity> Calibrated { get; } =
    [
        new(Keys.CrossKerr, "cross-Kerr χ/2π", "kHz", 1e-3),
        new(Keys.DisplacementScale, "displacement scale s", "√photons"),
        new(Keys.SecondOrderCrossKerr, "second-order cross-Kerr χ′/2π", "Hz"),
        new(Keys.OscillatorKerr, "oscillator Kerr K/2π", "Hz"),
        new(Keys.OscillatorDelay, "delay of the oscillator's line", "ns"),
        new(Keys.ThermalPopulation, "thermal population"),
        new(Keys.QubitFrequency, "qubit frequency", "MHz", 1e-6),
        new(Keys.OscillatorFrequency, "oscillator frequency", "MHz", 1e-6),
        new(Keys.PiAmplitude, "π amplitude", "FS"),
        new(Keys.Drag, "DRAG coefficient"),
        new(Keys.EcdGap, "ECD gap", "ns"),
        new(Keys.T1, "T1", "µs"),
        new(Keys.T2Ramsey, "Ramsey T2", "µs"),
        new(Keys.T2Echo, "echo T2", "µs"),
        new(Keys.OscillatorT1, "oscillator T1", "µs"),
        new(Keys.FidelityG, "readout fidelity of g"),
        new(Keys.FidelityE, "readout fidelity of e"),
        new(Keys.ReadoutAngle, "readout angle", "rad"),
        new(Keys.ReadoutThreshold, "readout threshold", "mV", 1e3),
        new(Keys.ReadoutMidpoint, "midpoint of the blobs", "mV", 1e3),
        new(Keys.ReadoutSeparation, "separation of the blobs", "mV", 1e3),
        new(Keys.ReadoutBlobWidth, "width of a blob", "mV", 1e3),
        new(Keys.ReadoutFrequency, "readout frequency", "MHz", 1e-6),
        new(Keys.ReadoutAmplitude, "readout amplitude", "FS"),
        new(Keys.ReadoutDelay, "readout delay", "ns"),
        new(Keys.ReadoutLinewidth, "readout linewidth κ/2π", "kHz", 1e-3),
        new(Keys.ReadoutDispersiveShift, "readout dispersive shift", "kHz", 1e-3),
        new(Keys.PumpFrequency, "pump frequency", "MHz", 1e-6),
        new(Keys.PumpLevel, "pump level", "dBm"),
        new(Keys.QubitIOffset, "qubit mixer I offset", "mV", 1e3),
        new(Keys.QubitQOffset, "qubit mixer Q offset", "mV", 1e3),
        new(Keys.OscillatorIOffset, "oscillator mixer I offset", "mV", 1e3),
        new(Keys.OscillatorQOffset, "oscillator mixer Q offset", "mV", 1e3),
    ];

    /// <summary>Any other key keeps its own name, which holds its unit.</summary>
    public static Quantity Of(string key) => Calibrated.FirstOrDefault(quantity => quantity.Key == key) ?? new Quantity(key, key);

    /// <summary>To two digits of the error, or in full if there is none.</summary>
    public string Words(double value, double error = 0)
    {
        string format = error > 0 ? $"F{Math.Clamp(1 - (int)Math.Floor(Math.Log10(error * Factor)), 0, 15)}" : Unit is "MHz" ? "G10" : "G6";
        string spread = error > 0 ? $" ± {(error * Factor).ToString(format, null)}" : "";
        return $"{(value * Factor).ToString(format, null)}{spread} {Unit}".TrimEnd();
    }
}
