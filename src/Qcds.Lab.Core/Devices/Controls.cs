namespace Qcds.Lab.Core.Devices;

/// <summary>A pulse that is flat in its middle and has the two halves of a Gaussian, each 2σ long, as its edges.</summary>
/// <param name="LengthSamples">At 2.4 GSa/s. At 4σ there is no flat part, and the pulse is a plain Gaussian.</param>
public sealed record PulseShape(int LengthSamples, double SigmaSeconds);

/// <summary>
/// What we choose, and what therefore has no true value. The pulses' amplitudes, their DRAG term and the discriminator are not kept
/// here: they follow from these and the believed <see cref="DeviceModel"/>, and so cannot fall out of step with it.
/// </summary>
public sealed record Controls
{
    /// <summary>For rotations and for sensing: 100 ns.</summary>
    public PulseShape Gaussian { get; init; } = new(240, 25e-9);

    /// <summary>For the pushes of an ECD: 55 ns, flat over its middle 70%.</summary>
    public PulseShape Flattop { get; init; } = new(132, 4.125e-9);

    /// <summary>The idle time between the opposite pushes of an ECD. A longer gap reaches a larger |β|.</summary>
    public double EcdGapNs { get; init; } = 10;

    /// <summary>The |β| that training uses and that calibration keeps within reach.</summary>
    public double BetaMagnitude { get; init; } = 0.24;

    /// <summary>
    /// The |α|² at which the ECDs after sensing give exactly their β, on a device with Kerr terms. It is the mean of the paper's spiral.
    /// </summary>
    public double SensedPhotons { get; init; } = 25;

    public LineControls Lines { get; init; } = new();
}
