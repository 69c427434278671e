using CsCheck;
using Qcds.Lab.VirtualRack.SeqC;

namespace Qcds.Lab.VirtualRack.Tests;

public sealed class SeqCTests
{
    private const string Loops = """
        // Nested loops over registers.
        const step = 5 - (1 + 2);
        var entry = 7;
        repeat (getUserReg(1)) {
          repeat (getUserReg(0)) { executeTableEntry(entry - 7); }
          entry += step;
        }
        """;

    [Fact]
    public void Loops_run_as_often_as_their_registers_say() => Gen.Select(Gen.Int[0, 9], Gen.Int[0, 9]).Hold(
        drawn =>
        {
            (int inner, int outer) = drawn;
            Sequencer sequencer = new(SeqCCompiler.Compile(Loops, SequencerModel.Hdawg), [inner, outer, .. new int[14]]);
            List<int> entries = [];
            while (sequencer.TryStep(out _, out int entry))
            {
                entries.Add(entry);
            }

            Assert.Equal(Enumerable.Range(0, outer).SelectMany(round => Enumerable.Repeat(2 * round, inner)), entries);
        });

    [Fact]
    public void A_damaged_program_is_compiled_or_refused_with_its_line() =>
        Gen.Select(Gen.Int[0, Loops.Length - 1], Gen.Char["(){};=+-/,9x \n\0é"]).Hold(
        drawn =>
        {
            (int place, char character) = drawn;
            Exception? error =
                Record.Exception(() => SeqCCompiler.Compile(Loops.Remove(place, 1).Insert(place, $"{character}"), SequencerModel.Hdawg));

            Assert.True(
                error is null || (error is SeqCException && error.Message.StartsWith("line ", StringComparison.Ordinal)),
                error?.ToString());
        },
        count: 500);
}
