using CsCheck;
using Qcds.Lab.Core.Circuits;

namespace Qcds.Lab.Core.Tests;

public sealed class CircuitFileTests
{
    private const string OneLayer = """
        {"format": "qcds-circuit/1",
         "layers": [{"theta": 1.5, "phi": 0.25, "beta_magnitude": 0.24, "beta_phase": 3}],
         "final_rotation": {"theta": 0.5, "phi": -1}}
        """;

    [Theory]
    [InlineData("theta", "theta")]
    [InlineData("theta", "Theta")]
    [InlineData("3}]", "3,}, /* edited by hand */]")]
    public void Each_field_lands_in_its_place(string from, string to)
    {
        Circuit circuit = CircuitFile.Parse(OneLayer.Replace(from, to, StringComparison.Ordinal), "c.json");

        Assert.Equal([new Layer(new Rotation(1.5, 0.25), 0.24, 3)], circuit.Layers);
        Assert.Equal(new Rotation(0.5, -1), circuit.FinalRotation);
        Assert.Null(circuit.SecondHalf);
    }

    [Theory]
    [InlineData("circuit/1", "circuit/2", "format", "It reads \"qcds-circuit/1\"")]
    [InlineData("1.5", "NaN", "line 2", "NaN")]
    [InlineData("1.5", "1e999", "layers[0].theta", "1e999")]
    [InlineData("1.5", "\"1.5\"", "layers[0].theta", "not a finite number")]
    [InlineData("0.24", "\"0.24\"", "layers[0].beta_magnitude", "without quotes")]
    [InlineData(OneLayer, "\n", "c.json", "it is empty")]
    [InlineData("0.24", "-0.24", "layers[0].beta_magnitude", "below 0")]
    [InlineData("\"beta_phase\"", "\"betaphase\"", "layers[0].beta_phase", "missing")]
    [InlineData("3}", "3, \"gain\": 2}", "layers[0].gain", "unknown field")]
    [InlineData("3}", "3, \"phi\": 2}", "layers[0].phi", "twice")]
    [InlineData("\"layers\": [", "\"layers\": [[[[[[[[[[[[[[[[[[[[[[", "line 2", "depth")]
    [InlineData("\"format\"", "\"\\ud800\"", "c.json", "not valid JSON")]
    public void A_fault_is_refused_by_its_field(string from, string to, string place, string cause) =>
        Expect.Refusal(() => CircuitFile.Parse(OneLayer.Replace(from, to, StringComparison.Ordinal), "c.json"), "c.json", place, cause);

    [Fact]
    public void A_circuit_deeper_than_the_limit_is_refused() =>
        Expect.Refusal(() => _ = new Circuit("deep", new Layer[Limits.MaxDepth + 1], default), "1001", "1000");

    [Fact]
    public void What_is_written_reads_back_to_the_last_bit() =>
        Gen.Select(
            Generators.Circuits(6),
            Generators.Circuits(6),
            (u, v) => new Circuit("written", u.Layers, u.FinalRotation, v.Layers)).Hold(circuit =>
        {
            Circuit read = CircuitFile.Parse(CircuitFile.ToJson(circuit), "read");
            Assert.Equal(circuit.Layers, read.Layers);
            Assert.Equal(circuit.SecondHalf, read.SecondHalf);
            Assert.Equal(circuit.FinalRotation, read.FinalRotation);
        });

    [Fact]
    public void Any_edit_is_either_read_or_refused() =>
        Gen.Select(Gen.Int[0, OneLayer.Length - 4], Gen.Int[0, 4], Gen.String[Gen.Char["{}[]\",:1-en\\\n"], 0, 3]).Hold(
            edit =>
            {
                string json = OneLayer.Remove(edit.Item1, edit.Item2).Insert(edit.Item1, edit.Item3);
                Assert.True(Record.Exception(() => CircuitFile.Parse(json, "noise.json")) is null or BadInputException);
            },
            count: 2000);
}
