using System.Numerics;

namespace Qcds.Lab.Core.Datasets;

/// <summary>What a file holds, before it is checked as a dataset.</summary>
/// <param name="Labels">Empty where none were wanted.</param>
internal sealed record DatasetRows(IReadOnlyList<Complex> Alphas, IReadOnlyList<ClassLabel> Labels, IReadOnlyList<double>? Weights)
{
    public static BadInputException OnlyReal(string field) => new(
        field, "it holds only real numbers, which could be magnitudes or real parts. Give complex numbers, or alpha_x and alpha_p.");
}
