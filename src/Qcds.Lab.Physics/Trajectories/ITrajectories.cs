using Qcds.Lab.Physics.Drives;

namespace Qcds.Lab.Physics.Trajectories;

/// <summary>The states of sixteen shots between the qubit's jumps. Photon loss happens within <see cref="Evolve"/>.</summary>
internal interface ITrajectories
{
    /// <summary>Intervals come in order, each in one or more consecutive pieces.</summary>
    void Evolve(Interval interval, long from, long to);

    double ExcitedProbability(int lane);

    /// <summary>Applies |g⟩⟨e|.</summary>
    void Relax(int lane);

    /// <summary>Applies |e⟩⟨g|.</summary>
    void Excite(int lane);

    /// <summary>Applies σz.</summary>
    void FlipPhase(int lane);
}
