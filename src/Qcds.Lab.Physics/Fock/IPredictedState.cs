namespace Qcds.Lab.Physics.Fock;

/// <summary>What a model needs of a pure or a mixed state, beyond evolving it.</summary>
internal interface IPredictedState<in TSelf>
{
    /// <summary>Puts the state in |0, g⟩.</summary>
    void Reset();

    void CopyFrom(TSelf other);

    double ExcitedProbability();
}
