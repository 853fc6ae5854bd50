import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

/** What the package exports, with the members and types of its declarations. A union gives a line for each part. */
export async function library(root: string): Promise<string[]> {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const declarations = join(root, exports['.'].types);
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2024.d.ts'], types: [] };
  const program = ts.createProgram([declarations], options);
  const checker = program.getTypeChecker();
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

  function describe(name: string, type: ts.Type, isDeclaration = false): string[] {
    if (type.isUnion()) return type.types.flatMap((part) => describe(name, part));
    const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    if (signatures.length > 0) return signatures.flatMap((signature) => describeCall(name, signature));
    const isInline = type.symbol?.name === '__type' && !type.aliasSymbol;
    if (isInline || (isDeclaration && type.isClassOrInterface())) {
      return type.getProperties().flatMap((key) => describe(`${name}.${key.name}`, checker.getTypeOfSymbol(key)));
    }
    const inFull = isDeclaration ? ts.TypeFormatFlags.InTypeAlias : 0;
    return [`${name}: ${checker.typeToString(type, undefined, flags | inFull)}`];
  }

  function describeCall(name: string, signature: ts.Signature): string[] {
    const { parameters } = signature;
    const required = parameters.filter((parameter) => !checker.isOptionalParameter(parameter.valueDeclaration)).length;
    const counts = [...parameters.keys(), parameters.length].filter((count) => count >= required);
    return [
      ...counts.map((count) => `${name} takes ${count} arguments`),
      ...parameters.flatMap((each, index) => describe(`${name} argument ${index + 1}`, checker.getTypeOfSymbol(each))),
      ...describe(`${name} result`, signature.getReturnType()),
    ];
  }

  const module = checker.getSymbolAtLocation(program.getSourceFile(declarations));
  const declared = checker.getExportsOfModule(module).flatMap((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isType = symbol.flags & ts.SymbolFlags.Type;
    const type = isType ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
    return describe(exported.name, type, true);
  });
  const loaded = await import(pathToFileURL(join(root, exports['.'].default)).href);
  return [
    ...Object.keys(exports).map((path) => `entry point ${path}`),
    ...Object.entries(loaded).map(([name, value]) => `${name} is a ${typeof value}`),
    ...declared,
  ];
}
