using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Physics;

/// <summary>
/// The constants of H = (χ/2) σz n + ½ (Ω |e⟩⟨g| + h.c.) + S |Ω|² |e⟩⟨e| + i (u a† − h.c.), with σz|g⟩ = +|g⟩,
/// and the smooth part of the decay. States are held in a frame displaced by the classical drive.
/// </summary>
/// <param name="DriveShiftSeconds">S, the shift that DRAG cancels.</param>
/// <param name="FrameDampingPerSecond">κ: the frame decays as exp(−κt/2), which leaves only the few photons around it to jump.</param>
/// <param name="ExcitedDecayPerSecond">The loss of norm from e between the jumps of a trajectory.</param>
internal sealed record Hamiltonian(
    double CrossKerrRadiansPerSecond, double DriveShiftSeconds, double FrameDampingPerSecond, double ExcitedDecayPerSecond)
{
    public static Hamiltonian Lossless(DeviceModel device) =>
        new(device.CrossKerrRadiansPerSecond, device.DriveShiftSeconds, 0, 0);

    public static Hamiltonian ForDensityMatrix(DeviceModel device) =>
        Lossless(device) with { FrameDampingPerSecond = Decoherence.Of(device).PhotonLossPerSecond };

    public static Hamiltonian ForTrajectories(DeviceModel device) =>
        ForDensityMatrix(device) with { ExcitedDecayPerSecond = Decoherence.Of(device).RelaxationPerSecond };
}
