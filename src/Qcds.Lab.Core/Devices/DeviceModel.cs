namespace Qcds.Lab.Core.Devices;

/// <summary>
/// The physics of a qubit, its oscillator and their lines: a belief where the compiler holds it, the truth where the virtual device
/// does. Nothing here depends on the pulses that we choose to play. The defaults are the device of Prabhu et al., arXiv:2604.13177,
/// without its Kerr terms. <see cref="DeviceKey"/> has the ranges.
/// </summary>
public sealed record DeviceModel
{
    /// <summary>
    /// The lines' gains are quoted by what they do to a reference pulse, the paper's Gaussian of 100 ns. Its area and width are
    /// therefore units of measure, and stay as they are whichever pulse we play.
    /// </summary>
    public const double ReferenceAreaSeconds = 5.352482653912191e-08;

    /// <inheritdoc cref="ReferenceAreaSeconds"/>
    public const double ReferenceSigmaSeconds = 25e-9;

    /// <summary>χ/2π: the qubit's frequency falls by this for each photon.</summary>
    public double CrossKerrHz { get; init; } = 13_800;

    /// <summary>χ′/2π in the term −χ′ |e⟩⟨e| a†²a².</summary>
    public double SecondOrderCrossKerrHz { get; init; }

    /// <summary>K/2π in the term −K a†²a².</summary>
    public double OscillatorKerrHz { get; init; }

    /// <summary>The displacement that a reference pulse of full scale gives.</summary>
    public double DisplacementScale { get; init; } = 24.2;

    public double T1Us { get; init; } = 30;

    public double T2RamseyUs { get; init; } = 30;

    public double T2EchoUs { get; init; } = 40;

    public double OscillatorT1Us { get; init; } = 250;

    /// <summary>The probability of e in equilibrium.</summary>
    public double QubitThermalPopulation { get; init; }

    /// <summary>The DRAG coefficient that cancels the drive-induced shift in a reference pulse.</summary>
    public double OptimalDrag { get; init; } = 0.015;

    /// <summary>The peak at which a reference pulse turns the qubit by π, as a fraction of full scale.</summary>
    public double PiAmplitude { get; init; } = 0.5;

    public double QubitFrequencyHz { get; init; } = 7.309e9;

    /// <summary>Midway between the oscillator's frequencies for g and for e.</summary>
    public double OscillatorFrequencyHz { get; init; } = 6.072e9;

    /// <summary>How much later than the qubit's drive the oscillator's arrives.</summary>
    public double OscillatorDelayNs { get; init; }

    public double ReadoutFidelityG { get; init; } = 0.96;

    public double ReadoutFidelityE { get; init; } = 0.95;

    /// <summary>The direction from the g blob to the e blob in the I/Q plane.</summary>
    public double ReadoutAngleRadians { get; init; }

    /// <summary>The boundary between the two blobs along that direction.</summary>
    public double ReadoutThresholdVolts { get; init; }

    public Mixer QubitMixer { get; init; } = Mixer.Ideal;

    public Mixer OscillatorMixer { get; init; } = Mixer.Ideal;

    public double CrossKerrRadiansPerSecond => 2 * Math.PI * CrossKerrHz;

    /// <summary>Ω for a drive of full scale.</summary>
    public double FullScaleRabiRadiansPerSecond => Math.PI / (PiAmplitude * ReferenceAreaSeconds);

    /// <summary>u = dα/dt for a drive of full scale.</summary>
    public double FullScalePushPerSecond => DisplacementScale / ReferenceAreaSeconds;

    /// <summary>S in the term S |Ω|² |e⟩⟨e|.</summary>
    public double DriveShiftSeconds => OptimalDrag * ReferenceSigmaSeconds;

    /// <summary>The undriven Hamiltonian, (χ/2) σz n − K a†²a² − χ′ |e⟩⟨e| a†²a². The compiler and the solvers read it here.</summary>
    public EnergyLevels Levels => new(
        new PhotonEnergy(CrossKerrRadiansPerSecond / 2, -Math.Tau * OscillatorKerrHz),
        new PhotonEnergy(-CrossKerrRadiansPerSecond / 2, -Math.Tau * (OscillatorKerrHz + SecondOrderCrossKerrHz)));

    /// <summary>The probability of reading 1 when the qubit is in e with probability <paramref name="excitedProbability"/>.</summary>
    public double ProbabilityOfOne(double excitedProbability) =>
        1 - ReadoutFidelityG + ((ReadoutFidelityG + ReadoutFidelityE - 1) * excitedProbability);
}
