using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Physics;

/// <summary>
/// The constants of H = E_g(n) |g⟩⟨g| + E_e(n) |e⟩⟨e| + ½ (Ω |e⟩⟨g| + h.c.) + S |Ω|² |e⟩⟨e| + i (u a† − h.c.), and the smooth part of
/// the decay. States are held in a frame displaced by the classical drive.
/// </summary>
/// <param name="Levels">E_g and E_e.</param>
/// <param name="DriveShiftSeconds">S, the shift that DRAG cancels.</param>
/// <param name="FrameDampingPerSecond">κ: the frame decays as exp(−κt/2), which leaves only the few photons around it to jump.</param>
/// <param name="ExcitedDecayPerSecond">How much faster than g the state e loses its norm between the jumps of a trajectory.</param>
public sealed record Hamiltonian(EnergyLevels Levels, double DriveShiftSeconds, double FrameDampingPerSecond, double ExcitedDecayPerSecond)
{
    /// <summary>χ, in the term (χ/2) σz n.</summary>
    public double CrossKerrRadiansPerSecond => Levels.Splitting.PerPhoton;

    public static Hamiltonian Lossless(DeviceModel device) => new(device.Levels, device.DriveShiftSeconds, 0, 0);

    public static Hamiltonian ForDensityMatrix(DeviceModel device) =>
        Lossless(device) with { FrameDampingPerSecond = Decoherence.Of(device).PhotonLossPerSecond };

    public static Hamiltonian ForTrajectories(DeviceModel device)
    {
        Decoherence rates = Decoherence.Of(device);
        return ForDensityMatrix(device) with { ExcitedDecayPerSecond = rates.RelaxationPerSecond * (1 - (2 * rates.ThermalPopulation)) };
    }
}
