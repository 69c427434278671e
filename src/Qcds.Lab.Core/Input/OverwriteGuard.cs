namespace Qcds.Lab.Core.Input;

/// <summary>
/// Keeps a command from writing over a file that it reads. <see cref="TextFile"/> and <see cref="SafeFile"/> report to it, in
/// whichever order they are used, so a command has nothing to declare.
/// </summary>
public static class OverwriteGuard
{
    /// <summary>As many links as Linux follows in one path.</summary>
    private const int MaxLinks = 40;

    /// <summary>Known by their names, so that the store of another process is safe too.</summary>
    private static readonly string[] StoreFiles = ["qcds.db", "qcds.db-wal", "qcds.db-shm", "qcds.db-journal", "qcds.lock"];

    private static readonly AsyncLocal<Files?> Current = new();

    /// <summary>Guards the rest of the calling async method, and all that it starts.</summary>
    public static void BeginCommand() => Current.Value = new Files();

    /// <exception cref="BadInputException">The file is being written.</exception>
    public static void NoteInput(string path) => Update(path, (files, real) =>
    {
        files.Inputs[real] = path;
        if (files.Outputs.TryGetValue(real, out string? output))
        {
            throw Clash(output, path);
        }
    });

    /// <summary>For a command whose purpose is to change the file that it has read.</summary>
    public static void AllowEdit(string path) => Update(path, (files, real) => files.Inputs.Remove(real));

    /// <exception cref="BadInputException">The file is an input, or part of a store.</exception>
    public static void BeginOutput(string path)
    {
        if (StoreFiles.Contains(Path.GetFileName(RealPath(path)), StringComparer.OrdinalIgnoreCase))
        {
            throw new BadInputException(path, "this is a file of a store. Choose another path.");
        }

        Update(path, (files, real) =>
            files.Outputs[real] = files.Inputs.TryGetValue(real, out string? input) ? throw Clash(path, input) : path);
    }

    public static void EndOutput(string path) => Update(path, (files, real) => files.Outputs.Remove(real));

    private static BadInputException Clash(string output, string input) =>
        new(output, $"writing here would overwrite the input {input}. Choose another path.");

    private static void Update(string path, Action<Files, string> change)
    {
        if (Current.Value is { } files)
        {
            string real = RealPath(path);
            lock (files)
            {
                change(files, real);
            }
        }
    }

    /// <summary>
    /// With every symbolic link followed, in the folders too. Hard links need no care: a <see cref="SafeFile"/> replaces one name,
    /// and the other keeps its content.
    /// </summary>
    private static string RealPath(string path)
    {
        int links = 0;
        string Follow(string folder, string rest)
        {
            string root = Path.GetPathRoot(rest) ?? "";
            string real = root is "" ? folder : root;
            foreach (string name in rest[root.Length..].Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries))
            {
                string next = Path.GetFullPath(Path.Join(real, name));
                string? target = Path.Exists(next) ? new FileInfo(next).LinkTarget : null;
                real = target is not null && ++links <= MaxLinks ? Follow(real, target) : next;
            }

            return real;
        }

        return Follow("", Path.GetFullPath(path));
    }

    /// <summary>Each as the user spelt it, by its real path.</summary>
    private sealed class Files
    {
        private static readonly StringComparer Paths =
            OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

        public Dictionary<string, string> Inputs { get; } = new(Paths);

        public Dictionary<string, string> Outputs { get; } = new(Paths);
    }
}
