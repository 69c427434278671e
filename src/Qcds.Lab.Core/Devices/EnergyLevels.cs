namespace Qcds.Lab.Core.Devices;

/// <summary>The energy of n photons with the qubit in one of its states, in rad/s: PerPhoton × n + Kerr × n (n − 1).</summary>
public readonly record struct PhotonEnergy(double PerPhoton, double Kerr)
{
    public double At(double photons) => photons * (PerPhoton + (Kerr * (photons - 1)));

    /// <summary>How fast a coherent state of this mean photon number turns: dα/dt = −i × this × α.</summary>
    public double CoherentRadiansPerSecond(double photons) => PerPhoton + (2 * Kerr * photons);
}

/// <summary>The spectrum of the undriven device in the rotating frame: the energies of |n, g⟩ and |n, e⟩.</summary>
public readonly record struct EnergyLevels(PhotonEnergy OnG, PhotonEnergy OnE)
{
    /// <summary>True if every photon shifts the qubit alike and none shifts another, so that H is quadratic in a.</summary>
    public bool IsDispersive => OnG.Kerr == 0 && OnE.Kerr == 0;

    /// <summary>Δ(n) in the term (Δ/2) σz: how far n photons lower the qubit's frequency.</summary>
    public PhotonEnergy Splitting => new(OnG.PerPhoton - OnE.PerPhoton, OnG.Kerr - OnE.Kerr);

    /// <summary>The part that does not depend on the qubit.</summary>
    public PhotonEnergy Mean => new((OnG.PerPhoton + OnE.PerPhoton) / 2, (OnG.Kerr + OnE.Kerr) / 2);

    public double LargestKerr => Math.Max(Math.Abs(OnG.Kerr), Math.Abs(OnE.Kerr));
}
