namespace Springwood.Weaver;

/// <summary>Rewrites an assembly and its symbols in place.</summary>
internal static class AssemblyWeaver
{
    public static void Weave(string path, string[] references, byte[]? key)
    {
        string symbolsPath = Path.ChangeExtension(path, ".pdb");
        byte[] original = File.ReadAllBytes(path);
        using var symbols = Symbols.Of(original, symbolsPath);
        using var resolver = new ReferenceResolver(references);
        using var module = ModuleDefinition.ReadModule(new MemoryStream(original), symbols.ToRead(resolver));
        new Wrappers(module).Weave();

        var check = module.GetType(Unwoven.Namespace, Unwoven.Guard).Methods.Single();
        MethodWeaver.Replace(check).Emit(OpCodes.Ret);
        symbols.KeepDocuments(module);

        using MemoryStream image = new(), woven = new();
        module.Write(image, symbols.ToWrite(woven, key));

        // The assembly goes last. Cut off between the two, the next build finds it unwoven beside symbols that are not its own,
        // and fails.
        if (symbols.AreInFile)
        {
            Replace(symbolsPath, woven);
        }

        Replace(path, image);
    }

    private static void Replace(string path, MemoryStream content)
    {
        File.WriteAllBytes(path + ".tmp", content.ToArray());
        File.Move(path + ".tmp", path, overwrite: true);
    }
}
