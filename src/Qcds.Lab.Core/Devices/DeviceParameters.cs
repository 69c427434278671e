namespace Qcds.Lab.Core.Devices;

/// <summary>
/// The numbers that describe a qubit and its oscillator: a belief where the compiler holds them, the truth where the
/// virtual device does. The defaults are the device of Prabhu et al., arXiv:2604.13177. <see cref="DeviceKey"/> has their ranges.
/// </summary>
internal sealed record DeviceParameters
{
    /// <summary>χ/2π: the qubit's frequency falls by this for each photon.</summary>
    public double CrossKerrHz { get; init; } = 13_800;

    /// <summary>The displacement that a full-scale sensing pulse gives.</summary>
    public double DisplacementScale { get; init; } = 24.2;

    public double T1Us { get; init; } = 30;

    public double T2RamseyUs { get; init; } = 30;

    public double T2EchoUs { get; init; } = 40;

    public double OscillatorT1Us { get; init; } = 250;

    /// <summary>The DRAG coefficient that cancels the drive-induced shift.</summary>
    public double OptimalDrag { get; init; } = 0.015;

    /// <summary>The peak of a π pulse, as a fraction of full scale.</summary>
    public double PiAmplitude { get; init; } = 0.5;

    public double QubitFrequencyHz { get; init; } = 7.309e9;

    /// <summary>Midway between the oscillator's frequencies for g and for e.</summary>
    public double OscillatorFrequencyHz { get; init; } = 6.072e9;

    public double ReadoutFidelityG { get; init; } = 0.96;

    public double ReadoutFidelityE { get; init; } = 0.95;

    /// <summary>The direction from the g blob to the e blob in the I/Q plane.</summary>
    public double ReadoutAngleRadians { get; init; }

    /// <summary>A shot that lies beyond this along that direction reads as 1.</summary>
    public double ReadoutThresholdVolts { get; init; }

    public Mixer QubitMixer { get; init; } = Mixer.Ideal;

    public Mixer OscillatorMixer { get; init; } = Mixer.Ideal;

    /// <summary>The idle time between the opposite pushes of an ECD. A longer gap reaches a larger |β|.</summary>
    public double EcdGapNs { get; init; } = 10;

    /// <summary>The |β| that training uses and that calibration keeps within reach.</summary>
    public double BetaMagnitude { get; init; } = 0.24;

    public double CrossKerrRadiansPerSecond => 2 * Math.PI * CrossKerrHz;

    /// <summary>The probability of reading 1 when the qubit is in e with probability <paramref name="excitedProbability"/>.</summary>
    public double ProbabilityOfOne(double excitedProbability) =>
        1 - ReadoutFidelityG + ((ReadoutFidelityG + ReadoutFidelityE - 1) * excitedProbability);
}
