using System.Text.Json.Nodes;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Circuits;

/// <summary>
/// Each class's mean probability of e under the noisy model, before readout. The errors are those of a mean over the training's
/// points, as a sample of their class.
/// </summary>
public sealed record PredictedClasses(double ExcitedA, double ExcitedAError, double ExcitedB, double ExcitedBError)
{
    internal static PredictedClasses Read(JsonFields classes)
    {
        double Probability(string name) => classes.Number(name, 0, 1);
        return new(Probability("excited_a"), Probability("excited_a_error"), Probability("excited_b"), Probability("excited_b_error"));
    }

    internal JsonObject ToJson() => new()
    {
        ["excited_a"] = ExcitedA,
        ["excited_a_error"] = ExcitedAError,
        ["excited_b"] = ExcitedB,
        ["excited_b_error"] = ExcitedBError,
    };
}
