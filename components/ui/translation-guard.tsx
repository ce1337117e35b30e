"use client";

import { useEffect } from "react";

/**
 * A browser that translates a page puts a <font> in the place of each text node. React still holds the text node, so it
 * would crash when it removes that node or inserts before it, and its changes to the text would not show. This puts the
 * text node back whenever React touches it, and the browser then translates it again.
 */
export function TranslationGuard(): null {
  useEffect(guardTextNodes, []);
  return null;
}

function guardTextNodes(): () => void {
  const standIns = new WeakMap<Node, ChildNode>();
  const observer = new MutationObserver(follow);
  const { removeChild, insertBefore } = Node.prototype;

  function follow(records: MutationRecord[]): void {
    for (const { type, target, removedNodes, addedNodes, previousSibling, nextSibling } of records) {
      if (type === "characterData") putBack(target);
      const font = [...addedNodes, previousSibling, nextSibling].find((node) => node?.nodeName === "FONT");
      for (const node of removedNodes) {
        // A text node that React itself removed has no stand-in, though it may have stood beside one.
        if (!(node instanceof Text && font instanceof Element) || node.parentNode || ownRemovals.delete(node)) continue;
        standIns.set(node, font);
        observer.observe(node, { characterData: true });
      }
    }
  }

  function putBack(node: Node): void {
    if (!node.parentNode) standIns.get(node)?.replaceWith(node);
    standIns.delete(node);
  }

  const ownRemovals = new WeakSet<Node>();
  const isIn = (parent: Node, node: Node): boolean => {
    if (node.parentNode !== parent) {
      follow(observer.takeRecords());
      putBack(node);
    }
    return node.parentNode === parent;
  };
  Node.prototype.removeChild = function <Child extends Node>(this: Node, child: Child): Child {
    if (child instanceof Text && !isIn(this, child)) return child;
    ownRemovals.add(child);
    return removeChild.call(this, child) as Child;
  };
  Node.prototype.insertBefore = function <Child extends Node>(this: Node, child: Child, before: Node | null): Child {
    return insertBefore.call(this, child, before instanceof Text && !isIn(this, before) ? null : before) as Child;
  };
  observer.observe(document.body, { childList: true, subtree: true });
  return () => {
    observer.disconnect();
    Object.assign(Node.prototype, { removeChild, insertBefore });
  };
}
